import numpy as np

from morph_analyzer.lexicon.trie import Trie

class UserWords:
    trie: Trie
    has_full_stops: bool
    def __init__(
        self,
        trie: Trie,
        tags: np.ndarray,
        analogues: np.ndarray,
        followers: Trie,
        needs: np.ndarray,
        first_part: np.ndarray,
        part_ends: np.ndarray,
        has_full_stops: bool,
    ) -> None: ...
