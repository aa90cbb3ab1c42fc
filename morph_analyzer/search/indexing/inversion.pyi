from morph_analyzer.engine import Engine
from morph_analyzer.search.indexing.floors import Floors
from morph_analyzer.search.indexing.vocabulary import Vocabulary
from morph_analyzer.search.postings.packed import PackedPostings

class Inverter:
    def __init__(self, engine: Engine, theta: float, floors: Floors, vocabulary: Vocabulary) -> None: ...
    def invert(self, text: str, boost: float = 1) -> PackedPostings: ...
