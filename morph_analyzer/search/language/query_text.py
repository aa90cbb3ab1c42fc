"""A query's text, as units and as words."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from morph_analyzer.engine import Engine
from morph_analyzer.search.postings.units import Units
from morph_analyzer.text.folding import FoldedText


class QueryWord(NamedTuple):
    """A word of a query's lattice. It covers the query's units from `start` up to `end`."""

    start: int
    end: int
    surface: str
    entry: int
    tag: int
    roles: int
    probability: float


class QueryText:
    def __init__(self, engine: Engine, text: str, following: str = "") -> None:
        self._engine, self._text, self.following = engine, text, following
        units = Units(FoldedText(text))
        self.folded = str(units.text)
        self.units = units.texts()
        self.gaps = list(units.gaps[: units.count])
        self.positions = units.positions
        # One character for each unit, so that a pattern's offsets in it are positions.
        self.outline = "".join([unit[0] for unit in self.units])

    def part(self, words: Sequence[QueryWord]) -> "QueryText":
        """Returns a run of the text's words as a text of its own, with the analysis that its context gave it."""
        text = QueryText(self._engine, "".join([word.surface for word in words]), self.after(words[-1]))
        offset = words[0].start
        if len(words) == 1:
            text.words = [words[0]._replace(start=0, end=len(text.units))]
        elif text.units == self.units[offset : words[-1].end]:  # Not so for ²0, whose folded digits run together.
            text.words = [word._replace(start=word.start - offset, end=word.end - offset) for word in words]
        return text

    def after(self, word: QueryWord) -> str:
        return "".join(self.units[word.end :]) + self.following

    @cached_property
    def words(self) -> list[QueryWord]:
        """The words of the best path."""
        return self.likely_words(math.inf, 0)

    @cached_property
    def readings(self) -> list[str]:
        """The likeliest reading of each word of the best path; "" where it is not known."""
        return [self._engine.describe(word.entry, word.surface).reading for word in self.words]

    @property
    def cuts(self) -> list[int]:
        return sorted({0, *(word.end for word in self.words)})

    def likely_words(self, theta: float, floor: float) -> list[QueryWord]:
        words = self._engine.weighted_words(self._text, theta, floor)[1].tolist()
        at, roles = self.positions, self._engine.roles
        return [
            QueryWord(at[start], at[end - 1] + 1, self.folded[start:end], entry, tag, roles[tag], weight)
            for weight, start, end, _, _, entry, tag in words
        ]

    def spelt(self, start: int, end: int) -> str:
        return "".join(self.units[start:end])
