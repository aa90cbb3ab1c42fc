"""The stretches of a text that are worth showing for a set of matches: whole sentences, where they fit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.text.rules import joins_previous
from morph_analyzer.text.sentences import sentence_spans

# Beside a match this many times likelier, another of the same word is an accident: 京都 in 東京都から京都へ.
_ACCIDENT_RATIO = 100
# Whoosh drops a fragment whose boosts add up to less than this.
LEAST_BOOST = 0.011
_PAUSES = "、，, \u3000"


class Mark(NamedTuple):
    start: int
    end: int
    word: str
    weight: float


class Passage(NamedTuple):
    start: int
    end: int
    marks: list[Mark]


def check_length(characters: object) -> int:
    if not isinstance(characters, int) or characters < 1:
        raise InputError(f"a snippet's length must be a whole number of characters from 1 up, not {characters!r}")
    return characters


def visible_marks(matches: Iterable[Mark]) -> list[Mark]:
    """In order and without accidents. Marks that overlap or touch become one, named after the first."""
    matches = sorted(matches, key=lambda mark: (mark.start, -mark.end))
    best: dict[str, float] = defaultdict(float)
    for mark in matches:
        best[mark.word] = max(best[mark.word], mark.weight)
    marks: list[Mark] = []
    for mark in matches:
        if mark.start == mark.end or mark.weight * _ACCIDENT_RATIO < best[mark.word]:
            continue
        if marks and mark.start <= marks[-1].end:
            last = marks[-1]
            weight = last.weight + mark.weight if mark.end > last.end else max(last.weight, mark.weight)
            marks[-1] = Mark(last.start, max(last.end, mark.end), last.word, weight)
        else:
            marks.append(mark)
    return marks


def passages(text: str, marks: list[Mark], max_chars: int) -> Iterator[Passage]:
    """Each sentence, in order, with its marks. Of one that is too long: the parts around its marks, or its opening."""
    for sentence in _sentences(text, marks):
        if sentence.end - sentence.start <= max_chars:
            yield sentence
        elif sentence.marks:
            yield from _windows(text, sentence, max_chars)
        else:
            yield Passage(sentence.start, _cut_before(text, sentence.start + 1, sentence.start + max_chars), [])


def _sentences(text: str, marks: list[Mark]) -> Iterator[Passage]:
    """Sentences that share a mark count as one."""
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


def _windows(text: str, sentence: Passage, max_chars: int) -> Iterator[Passage]:
    marks, earliest, first = sentence.marks, sentence.start, 0
    while first < len(marks):
        # The marks take at most three quarters of a window, so that the outer ones have some context too.
        after = first + 1
        while after < len(marks) and marks[after].end - marks[first].start <= max_chars * 3 // 4:
            after += 1
        left, right = marks[first].start, min(marks[after - 1].end, marks[first].start + max_chars)
        latest = marks[after].start if after < len(marks) else sentence.end
        room = max_chars - (right - left)
        start = _cut_after(text, earliest, left - max(room // 3, room - (latest - right)), left)
        end = latest if latest <= start + max_chars else _cut_before(text, right, start + max_chars)
        yield Passage(start, end, [mark._replace(end=min(mark.end, end)) for mark in marks[first:after]])
        earliest, first = max(end, marks[after - 1].end), after


def _cut_after(text: str, earliest: int, wanted: int, latest: int) -> int:
    """Where a window starts: at a pause soon after `wanted`, or at least between two whole characters."""
    if wanted <= earliest:
        return earliest
    pause = next((at for at in range(wanted, (wanted + latest) // 2 + 1) if text[at - 1] in _PAUSES), wanted)
    return next((at for at in range(pause, latest) if _is_between_characters(text, at)), latest)


def _cut_before(text: str, earliest: int, wanted: int) -> int:
    return next((at for at in range(wanted, earliest, -1) if _is_between_characters(text, at)), earliest)


def _is_between_characters(text: str, at: int) -> bool:
    return not joins_previous(text[at]) and text[at - 1] != "\u200d"
