"""The words that an analysis returns. In both, `text[start:end] == surface` for the caller's text."""

from typing import NamedTuple


class Morpheme(NamedTuple):
    """A word of one analysis."""

    surface: str
    start: int
    end: int
    pos: tuple[str, ...]  # from coarse to fine
    lemma: str  # the dictionary form, folded
    reading: str  # of the surface, in katakana; "" if it is not known
    is_unknown: bool  # in neither the model's lexicon nor the user's dictionary


class Edge(NamedTuple):
    """A word of the lattice with one of its tags, and the probability that the analysis holds it."""

    surface: str
    start: int
    end: int
    pos: tuple[str, ...]
    probability: float
