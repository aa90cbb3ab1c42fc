"""What the feature columns of a MeCab dictionary mean, in the layouts of UniDic, IPADIC and JUMAN."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

_TO_KATAKANA: dict[int, int | None] = {
    code: code + 0x60 for code in (*range(ord("ぁ"), ord("ゖ") + 1), ord("ゝ"), ord("ゞ"))
}
_TO_KATAKANA |= {ord("゛"): 0x3099, ord("゜"): 0x309A, ord("\u3000"): None, ord("\xa0"): None}
_KATAKANA = re.compile("[・ー]*[ァ-ヺ][ァ-ヾ]*")
_ANY_KANA = re.compile("[ぁ-ヾ･-ﾟ\u3000\xa0]+")
_GATHERED = re.compile(r"自動獲得:\S+")
_REPRESENTATIVE_SPELLING = re.compile(r"代表表記:([^ /]+)/")
_WORD_ORIGINS = frozenset(("和", "漢", "外", "混", "固", "記号", "他", "不明"))  # UniDic's thirteenth column


class Features(NamedTuple):
    pos: tuple[str, ...]
    form: str
    lemma: str
    reading: str
    standard: str
    conjugation_type: str


def parse_features(surface: str, columns: Sequence[str], read: Callable[[str], str] | None = None) -> Features:
    """Interprets the columns that follow a word's cost. MeCab lets a row add columns of its own, which are ignored.

    `read` tidies the reading of a row in IPADIC's layout, in place of `kana_reading`.
    """
    count = len(columns)
    if count >= 7 and _value(columns[4]) and (count == 7 or kana_reading(columns[5])):
        return _juman(columns)
    if count >= 13 and _is_unidic(surface, columns):
        return _unidic(surface, columns)
    form, lemma, reading = columns[5:8] if count >= 8 else (*columns[5:], "", "", "")[:3]
    lemma = _value(lemma) or surface
    conjugation_type = _value(columns[4]) if count > 4 else ""
    reading = (read or kana_reading)(reading)
    return Features(pos_tuple(*columns[:4]), _value(form), lemma, reading, lemma, conjugation_type)


@lru_cache(maxsize=4096)
def pos_tuple(*levels: str) -> tuple[str, ...]:
    return tuple(level for level in levels if _value(level))


def kana_reading(text: str) -> str:
    """Converts kana to katakana without spaces. Other text, such as a symbol given as its own reading, becomes ""."""
    text = text.replace(" ", "")
    if _KATAKANA.fullmatch(text):
        return text
    if not _ANY_KANA.fullmatch(text):
        return ""
    text = unicodedata.normalize("NFKC", text.translate(_TO_KATAKANA))
    return text if _KATAKANA.fullmatch(text) else ""


def _value(column: str) -> str:
    return "" if column == "*" else column


def _is_unidic(surface: str, columns: Sequence[str]) -> bool:
    """Tells UniDic's row from IPADIC's with extra columns, whose seventh and eighth are a base form and a reading."""
    if columns[12] in _WORD_ORIGINS or (columns[8] == surface and columns[10][:1] == surface[:1]):
        return True
    return columns[6] != surface and not kana_reading(columns[7])


def _unidic(surface: str, columns: Sequence[str]) -> Features:
    form, lemma_reading, headword = _value(columns[5]), columns[6], _value(columns[7])
    lemma = _value(columns[10]) or surface
    if len(columns) >= 26:
        reading = columns[20 if len(columns) >= 29 and not kana_reading(columns[17]) else 17]
    else:
        # No kana column. The lemma's reading spells トウキョウ where the pronunciation has トーキョー.
        reading = columns[9]
        if not form and len(reading) == len(lemma_reading) and ("ー" in reading or len(reading) == 1):
            reading = lemma_reading
    # A gloss after a hyphen tells homographs apart: ブラック-black.
    standard, _, gloss = headword.partition("-")
    # Names are filed under their sound, which would unite 阿部 with 安倍. A foreign spelling does identify a name.
    is_only_a_sound = columns[1] == "固有名詞" and standard == lemma_reading and not (gloss and gloss.isascii())
    if not standard or headword == lemma or is_only_a_sound:
        standard = lemma
    return Features(pos_tuple(*columns[:4]), form, lemma, kana_reading(reading), standard, _value(columns[4]))


def _juman(columns: Sequence[str]) -> Features:
    representative = _REPRESENTATIVE_SPELLING.search(columns[6])
    lemma = columns[4]
    standard = representative[1] if representative else lemma
    # JUMAN's automatically acquired entries are often not one word. Marking that as a form lets the model learn it.
    gathered = _GATHERED.search(columns[6])
    form = _value(columns[3]) or (gathered[0] if gathered else "")
    return Features(pos_tuple(*columns[:2]), form, lemma, kana_reading(columns[5]), standard, _value(columns[2]))
