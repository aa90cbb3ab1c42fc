"""Small facts about kana and kanji."""

import re
import unicodedata
from functools import cache

HIRAGANA = "ぁ-ゖゝゞ"
KATAKANA = "ァ-ヺヽヾ"
KANJI = "々〆〇㐀-䶿一-鿿\uf900-\ufaff\U00020000-\U0003ffff"

_TO_KATAKANA = {code: code + 0x60 for code in (*range(ord("ぁ"), ord("ゖ") + 1), ord("ゝ"), ord("ゞ"))}
_TO_HIRAGANA = {katakana: hiragana for hiragana, katakana in _TO_KATAKANA.items()}
_VOICING_MARK = "\u3099"

is_kana = re.compile(f"[{HIRAGANA}{KATAKANA}ー]+").fullmatch
is_hiragana = re.compile(f"[{HIRAGANA}]+").fullmatch
is_katakana = re.compile(f"[{KATAKANA}ー]+").fullmatch
is_kanji = re.compile(f"[{KANJI}]+").fullmatch
# The shape of a kanji's Chinese reading: one syllable, and perhaps a closing sound.
sounds_chinese = re.compile(".[ャュョ]?[イウンツチクキッ]?").fullmatch
kanji_in = re.compile(f"[{KANJI}]").findall


def to_katakana(text: str) -> str:
    return text.translate(_TO_KATAKANA)


def to_hiragana(text: str) -> str:
    return text.translate(_TO_HIRAGANA)


def unvoiced(kana: str) -> str:
    """The first kana without its ゛ or ゜, and the rest as they are."""
    return unicodedata.normalize("NFD", kana[0])[0] + kana[1:]


def voiced(kana: str) -> str:
    return unicodedata.normalize("NFC", unvoiced(kana) + _VOICING_MARK)[0]


def other_forms(kanji: str) -> str:
    return _kanji_groups().get(kanji, "").replace(kanji, "")


def in_usual_kanji(text: str) -> str:
    return text.translate(_usual_kanji())


@cache
def _usual_kanji() -> dict[int, str]:
    return {ord(kanji): group[0] for kanji, group in _kanji_groups().items()}


@cache
def _kanji_groups() -> dict[str, str]:
    from morph_analyzer.text.kanji_forms import GROUPS

    return {kanji: group for group in GROUPS.split() for kanji in group}


def is_punctuation(word: str) -> bool:
    return not word.isalnum() and all(unicodedata.category(character)[0] in "PZC" for character in word)
