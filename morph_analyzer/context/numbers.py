"""Reads a number together with its counter: 一本 is イッポン, 三本 サンボン, 四月 シガツ and 20日 ハツカ."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from morph_analyzer.text.scripts import is_katakana, unvoiced, voiced

_DIGITS = ("ゼロ", "イチ", "ニ", "サン", "ヨン", "ゴ", "ロク", "ナナ", "ハチ", "キュウ")
_PLACES = {"十": "ジュウ", "百": "ヒャク", "千": "セン", "万": "マン", "億": "オク", "兆": "チョウ"}
_VAGUE = {"何": "ナン", "数": "スウ", "幾": "イク"}
_PLAIN = str.maketrans("〇零一壱二弐三参四五六七八九拾萬", "00112233456789十万")
_MOST_DIGITS = 16
_PIECE = re.compile(r"(?<![0-9])[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+|\.[0-9]+|.")

is_numeral = re.compile(
    r"(?=.{1,40}\Z)(?:[0-9〇零一壱二弐三参四五六七八九十拾百千万萬億兆何数幾]|(?<=[0-9])[,.](?=[0-9]))+"
).fullmatch

# Counters that take native numbers: the counter's reading, and the numbers'.
_THINGS = dict(enumerate(["ヒト", "フタ", "ミッ", "ヨッ", "イツ", "ムッ", "ナナ", "ヤッ", "ココノ"], 1))
_DAYS = dict(enumerate(["フツ", "ミッ", "ヨッ", "イツ", "ムイ", "ナノ", "ヨウ", "ココノ", "トオ"], 2)) | {20: "ハツ"}
_ONE_AND_TWO = {1: "ヒト", 2: "フタ"}
_NATIVE = {
    "つ": ("ツ", _THINGS),
    "晩": ("バン", _ONE_AND_TWO),
    "人": ("リ", _ONE_AND_TWO),
    "日": ("カ", _DAYS),
    "日間": ("カカン", _DAYS),
}
# Native nouns, which are counted ヒト and フタ, and then as usual.
_NATIVE_NOUNS = frozenset(
    """クチ コト キレ ツブ サラ ヘヤ クミ ケタ タバ フクロ ハコ イキ マワリ トオリ ニギリ ツキ ムネ ヤマ フサ カブ
    ワク サジ ツマミ スジ コエ ナツ フユ アメ アシ シナ エダ カタマリ ヤスミ""".split()  # noqa: SIM905
)
# The one reading that these have after a number.
_COUNTERS = {
    "人": "ニン",
    "日": "ニチ",
    "日間": "ニチカン",
    "時": "ジ",
    "年": "ネン",
    "本": "ホン",
    "杯": "ハイ",
    "匹": "ヒキ",
}
# How a final 4, 7 or 9 is read before counters that start so.
_OLD_DIGITS = {
    "月": {"ヨン": "シ", "ナナ": "シチ", "キュウ": "ク"},
    "時": {"ヨン": "ヨ", "ナナ": "シチ", "キュウ": "ク"},
    "日": {"ナナ": "シチ", "キュウ": "ク"},
    "人": {"ヨン": "ヨ"},
    "年": {"ヨン": "ヨ"},
    "円": {"ヨン": "ヨ"},
}
# These are voiced after サン, ナン, セン and マン. Other counters in h take p there.
_VOICED_AFTER_N = frozenset("本杯匹百遍票俵階軒千")
_K, _S_OR_T, _H, _P = "カキクケコ", "サシスセソタチツテト", "ハヒフヘホ", "パピプペポ"
# A number's end becomes ッ before these sounds.
_DOUBLED_BEFORE = {
    "イチ": _K + _S_OR_T + _H + _P,
    "ハチ": _K + _S_OR_T + _H + _P,
    "ジュウ": _K + _S_OR_T + _H + _P,
    "ロク": _K + _H + _P,
    "ャク": _K + _H + _P,
}


@lru_cache(maxsize=32_768)
def read_number(words: tuple[str, ...], counter: str = "", reading: str = "", before: str = "") -> tuple[str, ...]:
    """Returns a reading for each of a number's folded words, and then one for its counter.

    `reading` is the counter's as its context suggests, and `before` is the word before the number.
    """
    plain = "".join(words).translate(_PLAIN)
    sounds = _sounds(plain)
    if reading:
        reading = _count(sounds, _small_value(plain), counter, reading, before)
    ends = accumulate(map(len, words), initial=0)
    return *("".join(sounds[start:end]) for start, end in pairwise(ends)), reading


def _sounds(plain: str) -> list[str]:
    """Returns what each character adds to the number's reading."""
    sounds: list[str] = []
    for piece in _PIECE.findall(plain):
        if piece in _PLACES:
            place = _PLACES[piece]
            if (sounds and plain[len(sounds) - 1] not in _PLACES) or (piece == "兆" and sounds):
                sounds[-1], place = _join(sounds[-1], piece, place)
            sounds.append(place)
        elif piece[0] == "." and sounds:
            sounds[-1] = "レイ" if sounds[-1] == _DIGITS[0] else _join(sounds[-1], "点", "テン")[0]
            sounds += ["テン", *(_DIGITS[int(digit)] for digit in piece[1:])]
        elif piece[0].isdecimal():
            digits = iter(_positional(piece.replace(",", "")))
            sounds += ["" if character == "," else next(digits) for character in piece]
        else:
            sounds += [_VAGUE.get(piece, "")] * len(piece)
    return sounds


def _positional(digits: str) -> list[str]:
    """Reads each digit with its place. A code, such as 007, is read digit by digit."""
    if digits[0] == "0" or len(digits) > _MOST_DIGITS:
        return [_DIGITS[int(digit)] for digit in digits]
    sounds = []
    for at, digit in enumerate(digits):
        myriad, power = divmod(len(digits) - 1 - at, 4)
        sound = "" if digit == "0" or (digit == "1" and power) else _DIGITS[int(digit)]
        if digit != "0":
            places = " 十百千"[power] + (" 万億兆"[myriad] if not digits[at + 1 : at + 1 + power].strip("0") else "")
            for place in places.replace(" ", ""):
                sound = "".join(_join(sound, place, _PLACES[place]))
        sounds.append(sound)
    return sounds


def _small_value(plain: str) -> int | None:
    """Returns the value of a whole number below 100, which are all that are ever irregular."""
    if match := re.fullmatch("([2-9]?)十([1-9]?)", plain):
        return 10 * int(match[1] or 1) + int(match[2] or 0)
    return int(plain) if len(plain) <= 2 and plain.isdecimal() else None


def _count(sounds: list[str], value: int | None, counter: str, reading: str, before: str) -> str:
    """Changes the number's sounds to suit the counter, and returns the counter's reading."""
    last = max((at for at, sound in enumerate(sounds) if sound), default=0)
    native_reading, native = _NATIVE.get(counter, (reading, _ONE_AND_TWO if reading in _NATIVE_NOUNS else {}))
    if counter == "日" and value == 1 and before.endswith("月"):
        native_reading, native = "タチ", {1: "ツイ"}
    if value in native and before != "第":
        sounds[:] = [native[value], *[""] * (len(sounds) - 1)]
        return native_reading
    if counter in ("日", "日間") and sounds[last] == "ヨン":
        sounds[last] = "ヨッ"
        return native_reading
    if counter == "月" and value in range(1, 13):
        reading = "ガツ"
    if value and sounds[0] == _DIGITS[0]:  # 04月
        sounds[0] = ""
    sounds[last] = _OLD_DIGITS.get(counter[0], {}).get(sounds[last], sounds[last])
    sounds[last], reading = _join(sounds[last], counter, _COUNTERS.get(counter, reading))
    return reading


@lru_cache(maxsize=4096)
def _join(number: str, counter: str, reading: str) -> tuple[str, str]:
    """Returns both readings, with the changes of sound where they meet."""
    is_loanword = is_katakana(counter) or counter.isascii()
    if not is_loanword and (reading[0] in _P or counter in _VOICED_AFTER_N):
        reading = unvoiced(reading)
    first, ending = reading[0], next((each for each in _DOUBLED_BEFORE if number.endswith(each)), "")
    # A loanword keeps its h, and one in k or p leaves イチ and ハチ whole: イチキロ, but ジュッキロ and イッセンチ.
    resists = is_loanword and (first in _H or (ending in ("イチ", "ハチ") and first in _K + _P))
    with_p = _P[_H.index(first)] + reading[1:] if first in _H else reading
    if first in _DOUBLED_BEFORE.get(ending, "") and not resists:
        return number[:-1] + "ッ", with_p
    if number.endswith("ン") and not is_loanword:
        if counter not in _VOICED_AFTER_N:
            return number, reading if reading in _NATIVE_NOUNS else with_p
        if not number.endswith("ヨン"):
            return number, voiced(reading[0]) + reading[1:]
    return number, reading


def continues_number(words: Sequence[str]) -> bool:
    """Whether a separator joins the two numerals around it into one number: 1,200 and 3.5, but not 1,2."""
    before, separator, after = words
    is_group = separator == "," and len(after) == 3
    return before[-1].isdecimal() and after.isdecimal() and (separator == "." or is_group)
