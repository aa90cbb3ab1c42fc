import numpy as np

from morph_analyzer.lexicon.trie import Trie

ENTRY: np.dtype
MAX_TAGS: int
FROM_CORPUS: int
MAX_FORMS: int
UNKNOWN_ENTRY: int
FIRST_USER_ENTRY: int

class Lexicon:
    trie: Trie
    table: np.ndarray
    def __init__(self, trie: Trie, table: np.ndarray) -> None: ...
    def entries_of(self, word: str) -> list[tuple[int, int]]: ...
