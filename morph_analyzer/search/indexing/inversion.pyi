from morph_analyzer.engine import Engine
from morph_analyzer.search.indexing.floors import Floors
from morph_analyzer.search.indexing.vocabulary import Vocabulary

def invert(
    engine: Engine, text: str, theta: float, floors: Floors, vocabulary: Vocabulary, boost: float = 1
) -> list[tuple[bytes, int, float, bytes]]: ...
