from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.text.folding import FoldedText

class Trait(IntEnum):
    TAG = 0
    ENDING = 1
    WORD = 2
    SURFACE = 3
    COARSE_TAG = 4
    SHAPE = 5
    FIRST = 6
    LAST = 7
    TRAITS = 8

def hash_tags(tags: Sequence[Tag]) -> np.ndarray: ...
def describe_words(text: FoldedText, words: np.ndarray, tag_hashes: np.ndarray) -> np.ndarray: ...
