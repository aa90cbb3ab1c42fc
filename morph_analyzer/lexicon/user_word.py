"""One entry of a user dictionary, and the checks that it passes whatever format it came in."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from morph_analyzer.lexicon.mecab_features import kana_reading, pos_tuple
from morph_analyzer.text.scripts import to_katakana

MAX_WORD_CHARACTERS = 255
_CONTROL = re.compile("[\0-\x1f\x7f\ud800-\udfff]")
_KANA_AMONG_LETTERS = re.compile(r"(?=.*[ァ-ヺ])[ァ-ヾ0-9A-Za-z&+.!?'=-]+")


class UserWord(NamedTuple):
    surface: str
    reading: str = ""
    pos: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    # Each of these is empty if the row does not give it, or if it says nothing new.
    lemma: str = ""
    normalized: str = ""
    conjugation_type: str = ""


class BadEntry(Exception):
    """An invalid entry. The message gives the cause and the cure; the catcher adds the file and line."""


def check_word(word: str, role: str) -> None:
    if not word:
        raise BadEntry(f"the {role} is empty; write the word or remove the entry")
    if len(word) > MAX_WORD_CHARACTERS:
        raise BadEntry(f"the {role} has {len(word):,} characters; shorten it to {MAX_WORD_CHARACTERS}")
    if not word.isprintable() and _CONTROL.search(word):
        raise BadEntry(f"the {role} {word[:40]!r} holds a tab, a line break or another control code; remove it")


def make_word(surface: str, reading: str, pos: tuple[str, ...], parts: list[str]) -> UserWord:
    check_word(surface, "surface")
    if parts and not same_text("".join(parts), surface):
        raise BadEntry(f"the parts {' '.join(parts)[:80]!r} do not spell {surface!r}; correct them or leave them out")
    return UserWord(surface, reading, pos, tuple(parts) if len(parts) > 1 else ())


def with_base_form(word: UserWord, lemma: str, normalized: str = "", conjugation_type: str = "") -> UserWord:
    """Adds what a row says about a word's other forms. As in MeCab's files, * stands for nothing."""
    lemma, normalized, conjugation_type = (
        "" if cell.strip() == "*" else cell.strip() for cell in (lemma, normalized, conjugation_type)
    )
    lemma = "" if lemma == word.surface else lemma
    normalized = "" if normalized == (lemma or word.surface) else normalized
    if not (lemma or normalized or conjugation_type):
        return word
    for cell, role in ((lemma, "base form"), (normalized, "normalised form"), (conjugation_type, "conjugation type")):
        if cell:
            check_word(cell, role)
    return word._replace(lemma=lemma, normalized=normalized, conjugation_type=conjugation_type)


def same_text(one: str, other: str) -> bool:
    return one == other or one.replace(" ", "") == other or _fold(one) == _fold(other)


def spelt_reading(text: str) -> str:
    """Returns a reading in katakana, perhaps with digits and letters (エーケービー48); or "" for other text."""
    if reading := kana_reading(text):
        return reading
    reading = to_katakana("".join(unicodedata.normalize("NFKC", text).split()))
    return reading if len(reading) <= 4 * MAX_WORD_CHARACTERS and _KANA_AMONG_LETTERS.fullmatch(reading) else ""


def required_reading(text: str) -> str:
    reading = spelt_reading(text)
    if not reading and text not in ("", "*", "-"):
        cure = "write it in kana or leave it out (the order is surface, reading, pos, parts)"
        raise BadEntry(f"the reading {text[:40]!r} is not kana; {cure}")
    return reading


@lru_cache(maxsize=4096)
def typed_pos(text: str) -> tuple[str, ...]:
    return pos_tuple(*re.split(r"[-‐‑–—−,、/\s]", unicodedata.normalize("NFKC", text)))


def _fold(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).lower().split())
