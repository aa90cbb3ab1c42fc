"""Step 4 of the paper: several divisions of one text become a set of answers."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

# Where a text is divided, from 0 to its length.
Cuts = Sequence[int]


def merge(divisions: Sequence[Cuts]) -> Iterator[list[Cuts]]:
    """For each stretch between two cuts that all divisions share, the different ways in which they divide it."""
    shared = sorted(set.intersection(*map(set, divisions)))
    for start, end in pairwise(shared):
        ways = (tuple(cuts[bisect_left(cuts, start) : bisect_left(cuts, end) + 1]) for cuts in divisions)
        yield list(dict.fromkeys(ways))


def pieces(text: str, cuts: Cuts) -> list[str]:
    return [text[start:end] for start, end in pairwise(cuts)]
