"""Borrowed words with their original spellings, from EDICT (JMdict), ENAMDICT (JMnedict) and CC-CEDICT."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

_EDICT = re.compile(r"([ァ-ヺー]+(?:・[ァ-ヺー]+)*) /(.+)/")
_CEDICT = re.compile(r"\S+ ([一-鿿]+(?:·[一-鿿]+)*) \[([A-Z][^\]]*)\] /(.+)/")
_REMARK = re.compile(r"\([^()]*\)")
_ENGLISH = re.compile("[a-z]+")

# The letters that may stand for the consonant of each row of kana, and those that may go unheard.
_CONSONANTS = {
    "K": "ckqgh", "G": "g", "S": "scztj", "Z": "zsjgdt", "T": "tczsd", "D": "dtjz", "N": "nm",
    "H": "hfpjgv", "B": "bvw", "V": "vw", "P": "pb", "M": "m", "R": "lr",
}  # fmt: skip
_NEVER_FIRST = "ァィゥェォャュョヮッンー"
_UNHEARD = "aeiouyhwr"
_RESPELLINGS = (("x", "ks"), ("igh", "i"), ("ough", "ou"), ("augh", "au"), ("alk", "ak"), ("dg", "g"))


class Loanword(NamedTuple):
    """One word, or a compound with an English word for each of its parts."""

    parts: tuple[str, ...]
    english: tuple[str, ...]

    @property
    def text(self) -> str:
        return "".join(self.parts)


def parse_loanwords(lines: Iterable[str]) -> Iterator[Loanword]:
    """Yields the dictionary entries that transliterate their gloss word for word, as ブラック does "black"."""
    for line in lines:
        if entry := _EDICT.match(line):
            yield from islice(_japanese(entry[1], entry[2].split("/")), 1)
        elif entry := _CEDICT.match(line):
            yield from _chinese_name(entry[1], entry[2], entry[3].split("/")[0])


def _japanese(headword: str, glosses: list[str]) -> Iterator[Loanword]:
    """Pairs a headword's parts with a gloss's words. It is cut at its dots, or else at the only cut that fits."""
    for english in filter(None, map(_words, glosses)):
        ways = [tuple(headword.split("・"))] if "・" in headword else list(_divisions(headword, english))
        if len(ways) == 1 and len(ways[0]) == len(english) and all(map(sounds_like, ways[0], english)):
            yield Loanword(ways[0], english)


def _divisions(katakana: str, english: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    if len(english) == 1:
        yield from [(katakana,)] if sounds_like(katakana, english[0]) else []
        return
    for cut, kana in enumerate(katakana[1:], 1):
        begins_alike = (kana in "アイウエオ") == (english[1][0] in "aeiouw") or english[1][0] in "euwy"
        if kana not in _NEVER_FIRST and begins_alike and sounds_like(katakana[:cut], english[0]):
            yield from ((katakana[:cut], *rest) for rest in _divisions(katakana[cut:], english[1:]))


def _chinese_name(headword: str, pinyin: str, gloss: str) -> Iterator[Loanword]:
    name = _REMARK.sub("", gloss).partition(",")[0]
    word = Loanword(tuple(headword.split("·")), _words(name))
    # A name that is glossed with its own pinyin is Chinese.
    is_foreign = not "".join(_ENGLISH.findall(pinyin.lower())).startswith("".join(word.english))
    if name.istitle() and is_foreign and len(word.parts) == len(word.english) and len(word.text) > 1:
        yield word


def _words(gloss: str) -> tuple[str, ...]:
    words = tuple(_REMARK.sub("", gloss).lower().replace("-", " ").split())
    return words if all(map(_ENGLISH.fullmatch, words)) else ()


def sounds_like(katakana: str, english: str) -> bool:
    """Whether the two have the same consonants in order. It uses no model, so it can choose the models' test data."""
    for spelt, heard in _RESPELLINGS:
        english = english.replace(spelt, heard)
    reached = _past(english, {0}, _UNHEARD + "j")
    for letters in filter(None, map(_letters_for, katakana)):
        heard_at = {at + 1 for at in reached if at < len(english) and english[at] in letters}
        reached = _past(english, _past(english, heard_at, letters), _UNHEARD)
    return len(english) in reached


def _past(english: str, places: set[int], letters: str) -> set[int]:
    """Returns the positions in `english` that can be reached from `places` by skipping any run of `letters`."""
    reached = set(places)
    for at in places:
        while at < len(english) and english[at] in letters:
            at += 1
            reached.add(at)
    return reached


@cache
def _letters_for(kana: str) -> str:
    name = unicodedata.name(kana, "").split()
    return _CONSONANTS.get(name[2][0], "") if name[:2] == ["KATAKANA", "LETTER"] and len(name) == 3 else ""
