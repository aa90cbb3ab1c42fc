import numpy as np

from morph_analyzer.lexicon.trie import Trie

WINDOW_SHAPE: tuple[int, int]
SCRIPT_WINDOWS: tuple[int, int, int]
FIXED_WINDOWS: int
FIXED_FEATURES: int
UNKNOWN_LENGTHS: int
NGRAM_ROLES: int
OPEN_TAGS_SHAPE: tuple[int, int]

class Weights:
    ngrams: Trie
    arrays: dict[str, np.ndarray]
    tag_count: int
    def __init__(self, ngrams: Trie, arrays: dict[str, np.ndarray], merged: bool) -> None: ...

def pack_rows(features: np.ndarray, tags: np.ndarray, feature_count: int, tag_count: int) -> tuple[np.ndarray, int]: ...
