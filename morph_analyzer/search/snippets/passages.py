"""The stretches of a text that are worth showing for a set of matches: whole sentences, where they fit."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from morph_analyzer.engine import ModelSource, load_engine
from morph_analyzer.errors import InputError
from morph_analyzer.search.snippets.matches import Match
from morph_analyzer.text.rules import joins_previous
from morph_analyzer.text.sentences import sentence_spans

# This many characters beyond a cut are analysed with it, since the ends of an excerpt are analysed badly.
_CONTEXT = 24
_PAUSES = "、，, \u3000"


class Passage(NamedTuple):
    start: int
    end: int
    marks: list[Match]


def check_length(characters: object) -> int:
    if not isinstance(characters, int) or characters < 1:
        raise InputError(f"a snippet's length must be a whole number of characters from 1 up, not {characters!r}")
    return characters


def passages(text: str, marks: list[Match], max_chars: int, model: ModelSource) -> Iterator[Passage]:
    """Yields each sentence with its marks. Of a sentence that is too long, yields the parts around them instead.

    A long sentence without marks gives its opening. Parts start and end between bunsetsu, where one fits.
    """
    for sentence in _sentences(text, marks):
        if sentence.end - sentence.start <= max_chars:
            yield sentence
        elif sentence.marks:
            yield from _windows(text, sentence, max_chars, model)
        else:
            start, limit = sentence.start, sentence.start + max_chars
            _, ends = _bunsetsu_edges(text, sentence, start, limit, model)
            yield Passage(start, _cut_before(text, ends, start + 1, limit), [])


def _sentences(text: str, marks: list[Match]) -> Iterator[Passage]:
    """Yields each sentence with its marks. Sentences that one mark runs across are joined."""
    current = None
    taken = 0
    for start, end in sentence_spans(text):
        if current and start >= current.end:
            yield current
            current = None
        start, own = (current.start, current.marks) if current else (start, [])
        while taken < len(marks) and marks[taken].start < end:
            own.append(marks[taken])
            taken += 1
        current = Passage(min(start, own[0].start), max(end, own[-1].end), own) if own else Passage(start, end, own)
    if current:
        yield current


def _windows(text: str, sentence: Passage, max_chars: int, model: ModelSource) -> Iterator[Passage]:
    marks, earliest, first = sentence.marks, sentence.start, 0
    while first < len(marks):
        # The marks take at most three quarters of a window, so that the outer ones have some context too.
        after = first + 1
        while after < len(marks) and marks[after].end - marks[first].start <= max_chars * 3 // 4:
            after += 1
        left, right = marks[first].start, min(marks[after - 1].end, marks[first].start + max_chars)
        latest = marks[after].start if after < len(marks) else sentence.end
        low, high = max(earliest, right - max_chars), min(latest, left + max_chars)
        starts, ends = _bunsetsu_edges(text, sentence, low, high, model)
        # The marks' own bunsetsu have the first claim on the room.
        left = max((at for at in starts if at <= left), default=left)
        right = min((at for at in ends if right <= at <= left + max_chars), default=right)
        room = max_chars - (right - left)
        wanted = left - max(room // 3, room - (latest - right))
        start = (
            earliest if wanted <= earliest == sentence.start else _cut_after(text, starts, max(earliest, wanted), left)
        )
        end = _cut_before(text, ends, right, min(latest, start + max_chars))
        yield Passage(start, end, [mark._replace(end=min(mark.end, end)) for mark in marks[first:after]])
        earliest, first = max(end, marks[after - 1].end), after


def _bunsetsu_edges(
    text: str, sentence: Passage, low: int, high: int, model: ModelSource
) -> tuple[list[int], list[int]]:
    """Where bunsetsu start, and where they end, from `low` to `high`. Only that stretch is analysed."""
    from morph_analyzer.bunsetsu.divider import divider_of

    around = max(sentence.start, low - _CONTEXT), min(sentence.end, high + _CONTEXT)
    spans = divider_of(load_engine(model)).spans(text, *around)
    return [start for start, _ in spans if low <= start <= high], [end for _, end in spans if low <= end <= high]


def _cut_after(text: str, starts: list[int], wanted: int, latest: int) -> int:
    """Returns a window's start, from `wanted` on: best after a comma, then at a bunsetsu, then between characters."""
    starts = [at for at in starts if wanted <= at <= latest]
    pauses = (at for at in starts if at <= (wanted + latest) // 2 and text[at - 1] in _PAUSES)
    characters = (at for at in range(wanted, latest) if _is_between_characters(text, at))
    return next(chain(pauses, starts, characters), latest)


def _cut_before(text: str, ends: list[int], earliest: int, wanted: int) -> int:
    bunsetsu = (at for at in reversed(ends) if earliest <= at <= wanted)
    characters = (at for at in range(wanted, earliest, -1) if _is_between_characters(text, at))
    return next(chain(bunsetsu, characters), earliest)


def _is_between_characters(text: str, at: int) -> bool:
    return at == len(text) or (not joins_previous(text[at]) and text[at - 1] != "\u200d")
