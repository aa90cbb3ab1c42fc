"""What the lexicon says of an entry: its lemmas, readings and conjugation forms. `detail_table` stores them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from morph_analyzer.lexicon.mecab_features import kana_reading

# Costs of senses and of their connections are in these steps. A stored connection cost is offset to fit a byte.
STEPS_A_NAT = 8
FREE_CONNECTION = 128
NO_CLASS = -1


class Details(NamedTuple):
    lemma: str  # the dictionary form, folded
    reading: str  # of the surface, in katakana; "" if it is not known
    standard: str  # the spelling that all variants of the word share, folded


class Sense(NamedTuple):
    """One way to take an entry: a dictionary word in one conjugation form. 来 is キ before ます, and コ before ない."""

    details: Details
    conjugation_type: str = ""
    conjugation_form: str = ""
    cost: int = 0  # above that of the entry's likeliest sense
    # The classes by which it connects to the words before and after it.
    left: int = NO_CLASS
    right: int = NO_CLASS


class SenseConnections(NamedTuple):
    """The dictionary's connection costs between senses. The lattice's classes are of whole entries, so too coarse."""

    costs: np.ndarray  # by a sense's right class and the next one's left class; class 0 is the end of a sentence
    tag_classes: np.ndarray  # for each tag, the left and right class of its typical word


class Homographs(NamedTuple):
    """The words that share a surface and a tag, as 人 is ニン after a number and ジン after a country."""

    likeliest_first: tuple[Details, ...]
    # Only in models of the first release: which homograph is likeliest, by the previous word's tag.
    cues: bytes = b""
    # In the order of their homographs. Empty if nothing more is known of those than their order.
    senses: tuple[Sense, ...] = ()

    @classmethod
    def of(cls, senses: Iterable[Sense]) -> "Homographs":
        senses = tuple(senses)
        return cls(tuple(dict.fromkeys([sense.details for sense in senses])), b"", senses)


def plain_details(surface: str) -> Details:
    """Returns the details of a word that no dictionary has: it is its own lemma, and has a reading if it is kana."""
    return Details(surface, kana_reading(surface), surface)
