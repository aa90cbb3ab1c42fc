"""Merges several divisions of one text into a set of alternatives: 池戸 and others, step 4."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

# The boundaries of a division, as offsets that include 0 and the text's length.
Cuts = Sequence[int]


def merge(divisions: Sequence[Cuts]) -> Iterator[list[Cuts]]:
    """For each stretch between two cuts that all divisions share, the different ways in which they divide it."""
    shared = sorted(set.intersection(*map(set, divisions)))
    for start, end in pairwise(shared):
        ways = (tuple(cuts[bisect_left(cuts, start) : bisect_left(cuts, end) + 1]) for cuts in divisions)
        yield list(dict.fromkeys(ways))


def pieces(text: str, cuts: Cuts) -> list[str]:
    return [text[start:end] for start, end in pairwise(cuts)]
