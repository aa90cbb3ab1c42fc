from morph_analyzer.engine import Engine
from morph_analyzer.whoosh.indexing.vocabulary import Vocabulary
from morph_analyzer.whoosh.language import Floors

def invert(
    engine: Engine, text: str, theta: float, floors: Floors, vocabulary: Vocabulary, boost: float = 1
) -> list[tuple[bytes, int, float, bytes]]: ...
