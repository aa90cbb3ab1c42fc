"""Reads numbers that are not plain digits: 二十五, 二〇二五, 2万5000, 1.5万, 25,000."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache

_DIGITS = str.maketrans("〇零一壱二弐三参四五六七八九", "00112233456789", ",")
_TENS = str.maketrans({"廿": "二十", "卅": "三十"})
_SMALL_PLACES = {"十": 10, "拾": 10, "百": 100, "千": 1000}
_LARGE_PLACES = {"万": 10**4, "萬": 10**4, "億": 10**8, "兆": 10**12}
_LONGEST = 40
_NUMERALS = "0-9〇零一壱二弐三四五六七八九十廿卅百千万萬億兆"
# Nothing else can be in a number, or decide where one ends. So each run of these may be read without its context.
NUMBER_CHARACTERS = _NUMERALS.replace("0-9", "0123456789") + "参拾,."
# 参 and 拾 are more often parts of other words, so they count only next to a place. The first test is only for speed.
_RUN = re.compile(
    rf"(?=[{_NUMERALS}参拾])(?:[{_NUMERALS}]|参(?=[拾百千万萬億])|(?<=[拾])参|(?<=[壱弐参百千])拾"
    r"|(?<=[0-9]),(?=[0-9]{3}(?![0-9]))|(?<=[0-9])\.(?=[0-9]+[千万億兆]))+"
)
_PIECE = re.compile(r"[0-9.]+|.")


def find_numbers(text: str, starts_word: Callable[[int], bool] = lambda at: True) -> Iterator[tuple[int, int, str]]:
    """The start, end and digits of each number in folded text, other than those that are their own digits."""
    for run in _RUN.finditer(text):
        start, end = run.span()
        if end - start > _LONGEST or run.group().isdecimal():
            continue
        if digits := digits_of(run.group()):
            yield start, end, digits
        if not starts_word(start) and not text[start].isdecimal() and (digits := digits_of(text[start + 1 : end])):
            yield start + 1, end, digits


@lru_cache(maxsize=4096)
def digits_of(numeral: str) -> str:
    """Returns a numeral in plain digits, or "" if its places are out of order, as in 十百."""
    plain = numeral.translate(_TENS).translate(_DIGITS)
    if plain.isdecimal() or not plain:
        return plain
    if plain.count(".") > 1:
        return ""
    total = group = count = Fraction(0)
    small_limit, large_limit = 10**4, 10**16
    for piece in _PIECE.findall(plain):
        if piece in _SMALL_PLACES:
            place = _SMALL_PLACES[piece]
            if place >= small_limit or (count > 9 and not numeral[0].isdecimal()):
                return ""
            group, count, small_limit = group + (count or 1) * place, Fraction(0), place
        elif piece in _LARGE_PLACES:
            place = _LARGE_PLACES[piece]
            if place >= large_limit or not group + count:
                return ""
            total += (group + count) * place
            group, count, small_limit, large_limit = Fraction(0), Fraction(0), 10**4, place
        else:
            count = Fraction(piece)
            if (group and count >= small_limit) or count >= large_limit:
                return ""
    return str(int(total + group + count))
