"""Reading CC-CEDICT, the Chinese-English dictionary. It has no tags or costs; a tag is guessed from the glosses."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_lines
from morph_analyzer.lexicon.mecab import DictionaryEntry

_LINE = re.compile(r"(\S+) (\S+) \[([^]]*)\] /(.*)/\s*")
_PARTICLE = re.compile(r"\([^)]*\b(particle|marker)\b")
_CROSS_REFERENCE = re.compile(r"surname |(old |archaic )?variant of |used in |see |abbr\. for ")
# In MeCab's units. The same for every word, so that the cheapest division is the one with the fewest.
_COST = 7500


class CedictEntry(NamedTuple):
    traditional: str
    simplified: str
    pinyin: str  # syllables with tone numbers, between spaces; a name's has capitals
    glosses: list[str]


def read_cedict_entries(path: str | os.PathLike[str]) -> Iterator[CedictEntry]:
    for number, line in enumerate(read_lines(path), 1):
        if line.strip() and not line.startswith("#"):
            if not (found := _LINE.fullmatch(line)):
                expected = "traditional simplified [pinyin] /glosses/"
                raise InputError(f"{os.fspath(path)}, line {number}: an entry of CC-CEDICT must read: {expected}")
            yield CedictEntry(found[1], found[2], found[3], found[4].split("/"))


def read_cedict(path: str | os.PathLike[str]) -> Iterator[DictionaryEntry]:
    """One entry for each spelling, from its main sense. A traditional one has the simplified as its standard."""
    senses: dict[str, list[CedictEntry]] = {}
    for entry in read_cedict_entries(path):
        for spelling in {entry.simplified, entry.traditional}:
            senses.setdefault(spelling, []).append(entry)
    for spelling, entries in senses.items():
        main = max(entries, key=_prominence)
        reading = main.pinyin.lower().replace(" ", "")
        yield DictionaryEntry(spelling, (_tag(main),), _COST, "", spelling, reading, main.simplified, 0, 0)


def _prominence(entry: CedictEntry) -> tuple[bool, bool, int]:
    is_toneless_particle = entry.pinyin.endswith("5") and _tag(entry) == "PART"
    return is_toneless_particle, not _CROSS_REFERENCE.match(entry.glosses[0]), len(entry.glosses)


def _tag(entry: CedictEntry) -> str:
    if entry.pinyin[:1].isupper():
        return "PROPN"
    if len(entry.simplified) == 1 and any(_PARTICLE.search(gloss) for gloss in entry.glosses[:2]):
        return "PART"
    return "VERB" if entry.glosses[0].startswith("to ") else "X"
