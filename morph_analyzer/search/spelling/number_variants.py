"""The spellings of the numbers in a query."""

import re
from collections.abc import Iterator

from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.eras import era_steps
from morph_analyzer.search.spelling.graph import Step, term, unit, units
from morph_analyzer.search.spelling.measures import measure_steps
from morph_analyzer.text.numerals import find_numbers
from morph_analyzer.text.scripts import KANJI, KATAKANA

_MAY_COUNT = re.compile("[0-9ivx元]")
_DATE_OR_TIME = re.compile(r"[0-9]+(?:[年月日時分秒]|(?:[/:][0-9]+)+|(?:[-.][0-9]+){2})")
_SMALL_NUMBER = re.compile("(?<![0-9])0?([1-9])(?![0-9])")
_FIRST_YEAR = re.compile(f"(?<=[{KANJI}]{{2}})[元1](?=年)")

_ROMAN_DIGITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = {str(number): "x" * (number // 10) + _ROMAN_DIGITS[number % 10] for number in range(1, 21)}
_ROMAN |= {roman: digits for digits, roman in _ROMAN.items()}
# Where a number counts chapters, sequels or kings. Elsewhere X and V are letters: X線, 5V.
_ORDINAL = re.compile(f"(?<=第)[0-9ivx]|(?<=[{KANJI}{KATAKANA}ー])[0-9ivx](?=世|$)")

_POSTCODE_OR_PHONE = re.compile("[0-9]{7}|0[0-9]{9,10}")
_DIGIT_GROUPS = re.compile("(?<![0-9-])[0-9]+(?:-[0-9]+){1,2}(?![0-9-])")


def number_steps(text: QueryText) -> Iterator[Step]:
    for rule in (_values, era_steps, measure_steps):
        yield from rule(text)
    if _MAY_COUNT.search(text.folded):
        for rule in (_leading_zeros, _first_years, _roman_numerals, _digit_groups):
            yield from rule(text)


def _values(text: QueryText) -> Iterator[Step]:
    """25 and 二十五."""
    inside: set[int] = set()
    for start, end, digits in find_numbers(text.folded):
        first, last = text.positions[start], text.positions[end - 1]
        inside.update(range(first, last + 1))
        yield Step(first, last + 1, unit(digits), Kind.NUMERAL)
        yield Step(first, last + 1, term(terms.number(digits)), Kind.NUMERAL)
    for at, typed in enumerate(text.units):
        if typed.isdecimal() and at not in inside:
            yield Step(at, at + 1, term(terms.number(typed)), Kind.NUMERAL)


def _leading_zeros(text: QueryText) -> Iterator[Step]:
    """4月1日 and 04月01日. In a code or after a decimal point a zero matters."""
    for date in _DATE_OR_TIME.finditer(text.folded):
        if not text.folded.endswith(".", 0, date.start()):
            for number in _SMALL_NUMBER.finditer(text.folded, *date.span()):
                at = text.positions[number.start()]
                yield Step(at, at + 1, unit("0" + number[1] if number[0] == number[1] else number[1]), Kind.NUMERAL)


def _first_years(text: QueryText) -> Iterator[Step]:
    """令和元年 and 令和1年."""
    for year in _FIRST_YEAR.finditer(text.folded):
        at = text.positions[year.start()]
        yield Step(at, at + 1, unit("1" if year[0] == "元" else "元"), Kind.NUMERAL)


def _roman_numerals(text: QueryText) -> Iterator[Step]:
    """第3章 and 第Ⅲ章, which folds to 第iii章."""
    for place in _ORDINAL.finditer(text.outline):
        if other := _ROMAN.get(text.units[place.start()]):
            yield Step(*place.span(), unit(other), Kind.NUMERAL)


def _digit_groups(text: QueryText) -> Iterator[Step]:
    """A postcode or a telephone number, with or without its hyphens."""
    for groups in _DIGIT_GROUPS.finditer(text.folded):
        if _POSTCODE_OR_PHONE.fullmatch(digits := groups[0].replace("-", "")):
            first, last = text.positions[groups.start()], text.positions[groups.end() - 1]
            yield Step(first, last + 1, unit(digits), Kind.SEPARATOR)
    for at, typed in enumerate(text.units):
        if _POSTCODE_OR_PHONE.fullmatch(typed):
            yield from (Step(at, at + 1, units(form), Kind.SEPARATOR) for form in _hyphenated(typed))


def _hyphenated(digits: str) -> list[tuple[str, ...]]:
    if len(digits) == 7:
        return [(digits[:3], "-", digits[3:])]
    return [(digits[:area], "-", digits[area:-line], "-", digits[-line:]) for area in range(2, 6) for line in (3, 4)]
