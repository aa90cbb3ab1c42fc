import numpy as np

from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.generator import Generator
from morph_analyzer.generators.user_words import UserWords
from morph_analyzer.lexicon.trie import Trie

ONLY_SHIFT: int
ONLY_REDUCE: int

class ShiftReduce(Generator):
    def __init__(
        self, beam: Beam, user_words: UserWords | None, nat: float, width: int, paths: np.ndarray, bigrams: Trie
    ) -> None: ...
