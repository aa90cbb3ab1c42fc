"""A character model that gives a text's cost in bits. The right decoding of some bytes tends to cost the least."""

import re
from collections import Counter
from functools import lru_cache

from morph_analyzer.files.frequent_kanji import FIRST_300, NEXT_700

# About -log2 of the chance of one given character of each kind.
_ASCII = 5.5
_KANA = 7.0
_HALF_WIDTH = {**dict.fromkeys("ｲｳｶｸｼﾝﾞ", 4.0), **dict.fromkeys("ｭｮｯｰｱｵｷｹｺｻｽｾﾀﾁﾂﾃﾄﾅﾆﾊﾋﾌﾎﾘﾙ", 5.8)}
_OTHER_HALF_WIDTH = 7.5
_KANJI = {**dict.fromkeys(FIRST_300, 9.0), **dict.fromkeys(NEXT_700, 11.5)}
_ALPHABETIC = 10.0
_OTHER_KANJI_OR_SYMBOL = 14.5
_RARE = 18.0
_FOREIGN = 22.0
_IMPOSSIBLE = 40.0

_MISPLACED_BITS = 10.0
_MISPLACED = re.compile(
    "(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｷｼﾁﾃﾆﾋﾌﾐﾘﾞﾟ])[ｬｭｮ]|(?<![ｲｳｸｼｽﾁﾂﾃﾄﾌﾞ])[ｧ-ｫ]|(?<![ｦ-ﾟ])[ｯｰﾝ]|[ｯｰ]ｰ|ﾝﾝ"
    "|[ｦ-ﾟ][一-鿿]|[一-鿿][｡-ﾟ]|[A-Za-z][一-鿿ｦ-ﾟ](?![^\0-\x7f])"
)


def bits(text: str) -> float:
    letters = sum(count * _character_bits(character) for character, count in Counter(text).items())
    return letters + _MISPLACED_BITS * count_misplaced(text)


def count_misplaced(text: str) -> int:
    """How many characters stand where Japanese would not put them, as a voicing mark after ｱ does."""
    return len(_MISPLACED.findall(text))


def count_frequent_kanji(text: str) -> int:
    return sum(character in _KANJI for character in text)


def count_rare(text: str) -> int:
    """How many characters are seldom seen in Japanese, and often in text that was decoded wrongly."""
    return sum(count for character, count in Counter(text).items() if _character_bits(character) >= _RARE)


@lru_cache(maxsize=8192)
def _character_bits(character: str) -> float:
    if " " <= character <= "~" or character in "\t\n\r\f":
        return _ASCII
    if character < "\xa0" or "\ue000" <= character <= "\uf8ff" or character == "\ufffd":
        return _IMPOSSIBLE
    if "ぁ" <= character <= "ん" or "ァ" <= character <= "ヴ" or character in "、。ー・「」\u3000":
        return _KANA
    if "ｧ" <= character <= "ﾟ":
        return _HALF_WIDTH.get(character, _OTHER_HALF_WIDTH)
    if character in _KANJI:
        return _KANJI[character]
    if character <= "ÿ" or "Α" <= character <= "ω" or "А" <= character <= "я" or "｡" <= character <= "ｦ":
        return _ALPHABETIC
    code = character.encode("cp932", "ignore")
    if not code:
        return _FOREIGN
    # JIS X 0208 puts its symbols first, and then the 2,965 kanji of everyday use.
    return _OTHER_KANJI_OR_SYMBOL if code < b"\x98\x73" else _RARE
