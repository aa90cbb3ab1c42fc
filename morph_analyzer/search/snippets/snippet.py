"""A short excerpt of a text with the matches marked, for programs that do their own formatting."""

import html
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from morph_analyzer.engine import ModelSource
from morph_analyzer.search.snippets.excerpts import excerpt
from morph_analyzer.search.snippets.marks import Marks
from morph_analyzer.search.snippets.matches import Match
from morph_analyzer.search.snippets.offsets import DividedText

SNIPPET_CHARACTERS = 160


class Snippet(NamedTuple):
    """Plain text, and the (start, end) of each marked part of it. Marks are in order and never touch."""

    text: str
    marks: tuple[tuple[int, int], ...]

    def html(self, tag: str = "mark") -> str:
        """The text escaped for HTML, with each marked part inside the element."""
        edges = [0, *(edge for mark in self.marks for edge in mark), len(self.text)]
        parts = [html.escape(self.text[start:end]) for start, end in pairwise(edges)]
        return "".join(f"<{tag}>{part}</{tag}>" if number % 2 else part for number, part in enumerate(parts))


def snippet_around(
    text: str, matches: Iterable[Match], max_chars: int | None = SNIPPET_CHARACTERS, model: ModelSource = "ja"
) -> Snippet:
    """Returns the sentences that show the most different words among the matches, or the text's opening if none.

    `max_chars` counts characters of the text, not the ellipses. None keeps the whole text exactly as it is.
    """
    marks = Marks(matches)
    if max_chars is None:
        return Snippet(text, marks.ranges())
    return Snippet(*excerpt(DividedText(text), marks, max_chars, model)[:2])
