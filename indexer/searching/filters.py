"""Comparing the values of kept columns as what they look like: numbers, dates or text."""

import operator
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from indexer.document import Scalar
from morph_analyzer.errors import InputError
from morph_analyzer.text.values import parse_number, parse_period

NUMBER, DATE, TEXT = range(3)
# A kind, and a value that can be compared with others of that kind.
Key = tuple[int, Any]

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
OPERATORS = ("=", "!=", "^=", *_ORDERINGS)
_CONDITION = re.compile(r"(.+?)([!^<>！＾＜＞][=＝]|[=＝]{1,2}|[<>＜＞])(.*)", re.DOTALL)
YEAR_LAST = re.compile(r"\d\d?[-/. ](?:\d\d?|[a-z]{3,9})[-/. ]\d{4}\b|[a-z]{3,9} \d\d?, \d{4}", re.IGNORECASE)
_ISO_TIME = re.compile(r"(\d{4}-\d\d-\d\d)T\d\d:\d\d.*")


class Condition(NamedTuple):
    column: str
    operator: str
    value: str


def to_condition(given: str | tuple[str, str, Scalar]) -> Condition:
    if isinstance(given, str) and (parts := _CONDITION.fullmatch(given)):
        given = parts[1].strip(), fold(parts[2]).replace("==", "="), parts[3]
    if isinstance(given, str) or len(given) != 3 or given[1] not in OPERATORS:
        cure = f"write COLUMN=VALUE, with one of {' '.join(OPERATORS)}"
        raise InputError(f"{str(given)[:60]!r} is not a condition; {cure}")
    return Condition(given[0], given[1], label(given[2]))


def label(value: Scalar) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def group_label(value: str) -> str:
    """Returns the value under which a facet counts this one: a time counts under its day."""
    return time[1] if (time := _ISO_TIME.fullmatch(value)) else value


def fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def sort_key(value: str) -> Key:
    text = fold(value)
    with suppress(ValueError):
        return NUMBER, parse_number(text)
    with suppress(ValueError):
        return DATE, parse_period(text)[0]
    return TEXT, text


def extents_of(operand: str) -> dict[int, tuple[Any, Any]]:
    """Returns, for each kind that the operand can be read as, the first and last values that it stands for."""
    text = fold(operand)
    extents: dict[int, tuple[Any, Any]] = {}
    with suppress(ValueError):
        extents[NUMBER] = (parse_number(text),) * 2
    with suppress(ValueError):
        extents[DATE] = parse_period(text)
    return extents or {TEXT: (text, text)}


def predicate(comparison: str, operand: str) -> Callable[[str, Key], bool]:
    """Returns a function that tells whether a value, given with its `sort_key`, meets the condition."""
    text, extents = fold(operand), extents_of(operand)

    def holds(value: str, key: Key) -> bool:
        kind, magnitude = key
        if comparison == "^=":
            return fold(value).startswith(text)
        if comparison == "=" and kind == NUMBER and any(re.match(r"0\d", code) for code in (text, fold(value))):
            return fold(value) == text  # 007 is a code, and not 7.
        if kind not in extents:
            return False
        first, last = extents[kind]
        if comparison == "=":
            return first <= magnitude <= last
        return _ORDERINGS[comparison](magnitude, first if comparison in ("<", ">=") else last)

    return holds
