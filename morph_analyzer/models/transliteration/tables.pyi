import numpy as np

from morph_analyzer.lexicon.trie import Trie
from morph_analyzer.models.transliteration.language_model import LanguageModel
from morph_analyzer.models.transliteration.ngrams import Ngrams

MAX_UNIT_LETTERS: int
MAX_UNITS_OF_A_SYLLABLE: int

class Tables:
    arrays: dict[str, np.ndarray]
    syllables: Trie
    joint: Ngrams
    spelling: Ngrams
    source: LanguageModel
    english: LanguageModel
    def __init__(self, arrays: dict[str, np.ndarray]) -> None: ...
    def part(self, name: str) -> dict[str, np.ndarray]: ...
    def syllables_of(self, word: str) -> list[int]: ...
