"""The record that every corpus format is read into."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

NumberedLines = Iterable[tuple[int, str]]
LongUnits = tuple[tuple[str, tuple[str, ...]], ...]

_TO_KATAKANA = {code: code + 0x60 for code in (*range(ord("ぁ"), ord("ゖ") + 1), ord("ゝ"), ord("ゞ"))}
_READING = re.compile("[・ー]*[ァ-ヺ][ァ-ヾ]*")
_TWO_LATIN_LETTERS = re.compile("[A-Za-zÀ-ÖØ-öø-ɏ]{2}")


class CorpusError(ValueError):
    """A corpus that cannot be read. The message names the source and the line."""


class MalformedLine(Exception):
    """Raised by a format's reader, which does not know the name of its source."""

    def __init__(self, number: int, problem: str) -> None:
        super().__init__(f"line {number}: {problem}")


class Sentence(NamedTuple):
    """A text and its words. The four lists are parallel, and the words cover all of the text but its white space."""

    text: str
    words: list[str]
    tags: list[tuple[str, ...]]
    lemmas: list[str]
    readings: list[str]
    bunsetsu: tuple[str, ...] = ()  # each is some words, joined; empty if the corpus does not mark them

    @property
    def long_units(self) -> LongUnits:
        """Each long unit with its tag; empty if the corpus does not mark them. They stand outside the tuple."""
        units: LongUnits = getattr(self, "marked_units", ())
        return units


class _SentenceWithLongUnits(Sentence):
    marked_units: LongUnits


class Word(NamedTuple):
    surface: str
    tag: tuple[str, ...] = ()
    lemma: str = ""
    reading: str = ""
    opens_bunsetsu: bool = False
    long_tag: tuple[str, ...] | None = None  # of the long unit that it opens


def make_sentence(text: str, words: Sequence[Word]) -> Iterator[Sentence]:
    """Yield the sentence, unless it is all white space."""
    kept = [word for word in words if word.surface.strip()]
    if kept:
        sentence = Sentence(
            text,
            [word.surface.strip() for word in kept],
            [word.tag for word in kept],
            [word.lemma for word in kept],
            [_katakana(word.reading) for word in kept],
            _bunsetsu(words) if any(word.opens_bunsetsu for word in words) else (),
        )
        if kept[0].long_tag is not None:
            sentence = _SentenceWithLongUnits(*sentence)
            sentence.marked_units = _long_units(kept)
        yield sentence


def _long_units(words: Iterable[Word]) -> LongUnits:
    units = []
    for word in words:
        if word.long_tag is not None:
            units.append(("", word.long_tag))
        units[-1] = units[-1][0] + word.surface.strip(), units[-1][1]
    return tuple(units)


def _bunsetsu(words: Iterable[Word]) -> tuple[str, ...]:
    pieces = [""]
    for word in words:
        if word.opens_bunsetsu:
            pieces.append("")
        pieces[-1] += word.surface.strip()
    return tuple(filter(None, pieces))


def make_tag(levels: Iterable[str]) -> tuple[str, ...]:
    return tuple(level for level in levels if level not in ("*", ""))


def join_unspaced(words: Iterable[Word]) -> str:
    """Rebuild a text whose spaces were not recorded: only two Latin words in a row must have had one."""
    pieces = [""]
    for word in words:
        if _TWO_LATIN_LETTERS.match(pieces[-1][-1:] + word.surface[:1]):
            pieces.append(" ")
        pieces.append(word.surface)
    return "".join(pieces)


def _katakana(reading: str) -> str:
    """Returns the reading in katakana, or "" if it is not kana: corpora repeat a symbol's surface as its reading."""
    reading = reading.translate(_TO_KATAKANA)
    return reading if _READING.fullmatch(reading) else ""
