"""The types that the keyword measure and the ranking measure share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")

Search = Callable[[str], Sequence[int]]  # A query's text in; the numbers of the documents found out, best first.


class Miss(NamedTuple):
    """A query that went wrong. `example` is a relevant document that it should have found, or put first."""

    query: str
    problem: str
    example: str


class Scores(NamedTuple):
    figures: dict[str, float]
    misses: list[Miss]  # the worst first


def every_nth(items: Sequence[Item], about: int) -> list[Item]:
    """At least `about` items at equal steps, and fewer than twice as many; all of them for 0."""
    return list(items[:: max(len(items) // about, 1) if about else 1])
