"""Sentences with their kana, as JSON Lines: for the whole text, or as ruby over its runs of kanji."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from corpora.sentence import CorpusError


class ReadSentence(NamedTuple):
    text: str
    pronunciation: str  # of the whole text, as spelt or as spoken
    ruby: tuple[tuple[int, int, str], ...] = ()  # the start, end and kana of each run of kanji, if they are given


def read_readings(lines: Iterable[str], source: str) -> Iterator[ReadSentence]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            try:
                yield _sentence(json.loads(line))
            except (ValueError, TypeError, KeyError, RecursionError):
                expected = '{"text", "pronunciation"}, or {"text", "ruby": [[start, end, kana], ...]} in order'
                raise CorpusError(f"{source}, line {number}: a sentence with its reading is {expected}") from None


def _sentence(record: dict[str, object]) -> ReadSentence:
    match record:
        case {"text": str(text), "ruby": list(runs)}:
            kana, position = "", 0
            for start, end, reading in runs:
                if not position <= start < end <= len(text):
                    raise ValueError
                kana, position = kana + text[position:start] + reading, end
            return ReadSentence(text, kana + text[position:], tuple(map(tuple, runs)))
        case {"text": str(text), "pronunciation": str(pronunciation)}:
            return ReadSentence(text, pronunciation)
    raise ValueError
