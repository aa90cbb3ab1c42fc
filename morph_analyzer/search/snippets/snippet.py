"""A short excerpt of a text with the matches marked, for programs that do their own formatting."""

import html
import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from morph_analyzer.engine import ModelSource
from morph_analyzer.search.snippets.matches import Match, visible_marks
from morph_analyzer.search.snippets.passages import Passage, check_length, passages

ELLIPSIS = "…"

_LINE_BREAK_OR_TAB = re.compile(r"[^\S \u3000]")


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
    text: str, matches: Iterable[Match], max_chars: int | None = 160, model: ModelSource = "ja"
) -> Snippet:
    """Returns the sentences that show the most different words among the matches, or the text's opening if none.

    `max_chars` counts characters of the text, not the ellipses. None keeps the whole text exactly as it is.
    """
    marks = visible_marks(matches)
    if max_chars is None:
        return Snippet(text, tuple((mark.start, mark.end) for mark in marks))
    # Each word may need a passage of its own, and a long sentence must not take the room of all the others.
    words = len({mark.word for mark in marks})
    for longest in dict.fromkeys((check_length(max_chars), max(max_chars // min(words or 1, 3), 1))):
        candidates = list(passages(text, marks, longest, model))
        chosen = _best(candidates, max_chars)
        if len({mark.word for number in chosen for mark in candidates[number].marks}) == words:
            break
    return _joined(text, (candidates[number] for number in sorted(_filled(candidates, chosen, max_chars))))


def _best(candidates: list[Passage], room: int) -> list[int]:
    """Chooses passages greedily: each is the one that fits and adds the most weight of words not yet shown."""
    weights = {number: _word_weights(passage) for number, passage in enumerate(candidates) if passage.marks}
    shown: set[str] = set()
    chosen: list[int] = []
    while True:
        gains = {
            number: sum(weight for word, weight in words.items() if word not in shown)
            for number, words in weights.items()
            if _length(candidates[number]) <= room and not shown.issuperset(words)
        }
        if not gains:
            return chosen
        chosen.append(max(gains, key=lambda number: round(gains[number], 2)))
        shown.update(weights[chosen[-1]])
        room -= _length(candidates[chosen[-1]])


def _word_weights(passage: Passage) -> dict[str, float]:
    return {mark.word: mark.weight for mark in sorted(passage.marks, key=lambda mark: mark.weight)}


def _filled(candidates: list[Passage], chosen: list[int], room: int) -> list[int]:
    """Returns the chosen passages, and as many of those that follow the last one as there is room for."""
    room -= sum(_length(candidates[number]) for number in chosen)
    following = max(chosen, default=-1) + 1
    for number in range(following, len(candidates)):
        room -= _length(candidates[number])
        if room < 0:
            break
        chosen = [*chosen, number]
    return chosen


def _length(passage: Passage) -> int:
    return passage.end - passage.start


def _joined(text: str, parts: Iterable[Passage]) -> Snippet:
    shown, marks, end = "", [], 0
    for passage in parts:
        gap = text[end : passage.start]
        shown += ELLIPSIS if gap.strip() else " " if gap and shown else ""
        shift = len(shown) - passage.start
        marks += [(mark.start + shift, mark.end + shift) for mark in passage.marks]
        shown += _LINE_BREAK_OR_TAB.sub(" ", text[passage.start : passage.end])
        end = passage.end
    return Snippet(shown + (ELLIPSIS if text[end:].strip() else ""), tuple(marks))
