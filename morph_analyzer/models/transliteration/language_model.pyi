import numpy as np

from morph_analyzer.lexicon.trie import Trie

HIGHEST_LEVEL: int
BIGRAM_SHIFT: int

class LanguageModel:
    words: Trie
    def __init__(
        self, codes: np.ndarray, nodes: np.ndarray, levels: np.ndarray, first_bigram: np.ndarray, bigrams: np.ndarray
    ) -> None: ...
    def bigram_level(self, first: int, second: int) -> int: ...
