"""Makes the hints of `features.kanji`: what a list of nouns says about strings of two and three kanji."""

from collections.abc import Container, Iterable, Iterator
from enum import IntEnum, auto
from itertools import pairwise

import numpy as np

from morph_analyzer.features.kanji import pack_hints
from morph_analyzer.lexicon.sudachi import Noun
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.scripts import is_kanji


class Hint(IntEnum):
    """A string that fits several kinds gets the first. Numbers are lengths: 2_1 is two kanji, then one."""

    COMPOUND_2_1 = 0
    COMPOUND_1_2 = auto()
    WORD_3 = auto()
    WORD_2 = auto()
    COMPOUND_1_1 = auto()
    NAMED_2_1 = auto()
    NAMED_1_2 = auto()
    PERSON_3 = auto()
    PERSON_2 = auto()
    NAME_3 = auto()
    NAME_2 = auto()


def make_hints(nouns: Iterable[Noun], known: Container[str]) -> np.ndarray:
    """Returns the table of hints. A name that is among the `known` words needs no hint."""
    hints: dict[str, int] = {}
    for noun in nouns:
        for kanji, hint in _hints_of(noun):
            if is_kanji(kanji) and not (hint >= Hint.PERSON_3 and kanji in known):
                hints[kanji] = min(hint, hints.get(kanji, hint))
    return pack_hints(hints)


def _hints_of(noun: Noun) -> Iterator[tuple[str, Hint]]:
    roles = roles_of(noun.pos)
    if len(noun.parts) == 1:
        kind = "PERSON" if roles & Role.PERSON else "NAME" if roles & Role.NAME else "WORD"
        shapes = [(noun.surface, f"{kind}_{len(noun.surface)}")]
    else:
        # Inside a longer compound, a single kanji nearly always belongs to the word before it.
        pairs = [pair for pair in pairwise(noun.parts) if len(noun.parts) == 2 or len(pair[0]) > 1]
        kind = "NAMED" if roles & Role.NAME else "COMPOUND"
        shapes = [(left + right, f"{kind}_{len(left)}_{len(right)}") for left, right in pairs]
    return ((kanji, Hint[shape]) for kanji, shape in shapes if shape in Hint.__members__)
