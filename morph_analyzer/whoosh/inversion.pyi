from morph_analyzer.engine import Engine
from morph_analyzer.whoosh.vocabulary import Vocabulary

def invert(
    engine: Engine, text: str, theta: float, floor: float, vocabulary: Vocabulary, boost: float = 1
) -> list[tuple[bytes, int, float, bytes]]: ...
