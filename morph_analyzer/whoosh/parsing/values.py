"""Queries on numeric and date fields, from values and ranges as people type them."""

import calendar
import math
import re
import unicodedata
from datetime import datetime
from decimal import Decimal
from typing import Any

from whoosh.fields import DATETIME, NUMERIC
from whoosh.query import NumericRange, Query, TermRange
from whoosh.util.times import datetime_to_long

from morph_analyzer.whoosh.queries.boolean import AnyOf

_COMPARISON = re.compile("([<>])(=?)(.+)|([≦≧≤≥])(.+)")
_INTERVAL = re.compile(r"(.*?)(?:\.\.|[~〜])(.*)")
_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:,\d{3}){1,10}|\d{1,40})(?:\.\d{1,40})?(?:[eE][-+]?\d{1,2})?")
_COMPACT_DATE = re.compile(r"(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d{6})?")
_DATE = re.compile(
    r"(\d{4})(?:[-/.年](\d\d?)(?:[-/.月](\d\d?)(?:(?:日 ?|[ T])"
    r"(\d\d?)(?:[:時](\d\d?)(?:[:分](\d\d?))?)?)?)?)?[年月日時分秒]?"
)
_MINUS_SIGNS = str.maketrans(dict.fromkeys("−‐–ー", "-"))


def value_query(fieldname: str, field: NUMERIC, text: str) -> Query:
    """For 100, >=100, 100..200 or 100〜200. A date stands for all of its year, month or day. Raises ValueError."""
    text = unicodedata.normalize("NFKC", text)
    if comparison := _COMPARISON.fullmatch(text):
        value, is_excluded = comparison[3] or comparison[5], comparison[2] == ""
        if text[0] in "<≦≤":
            return range_query(fieldname, field, "", value, False, is_excluded)
        return range_query(fieldname, field, value, "", is_excluded, False)
    interval = _INTERVAL.fullmatch(text)
    start, end = interval.groups() if interval else (text, text)
    return range_query(fieldname, field, start, end, False, False)


def range_query(fieldname: str, field: NUMERIC, start: str, end: str, skip_start: bool, skip_end: bool) -> Query:
    """An empty end is open. Raises ValueError for an end that is not a value of the field's kind."""
    is_whole = field.numtype is int
    low, high = (field.min_value, field.max_value) if is_whole else (-math.inf if field.signed else 0.0, math.inf)
    if start:
        first, last = _extent(field, start)
        low = max(low, first if not skip_start else last + 1 if is_whole else math.nextafter(last, math.inf))
    if end:
        first, last = _extent(field, end)
        high = min(high, last if not skip_end else first - 1 if is_whole else math.nextafter(first, -math.inf))
    # Whoosh misreads a range that is empty, that leaves the field's type, or that starts at the type's very bottom.
    if low > high:
        return AnyOf([])
    if not field.signed:
        return TermRange(fieldname, field.to_bytes(low), field.to_bytes(high))
    return NumericRange(fieldname, low, high)


def _extent(field: NUMERIC, text: str) -> tuple[Any, Any]:
    """The least stored value that is not before the text's, and the greatest that is not after it."""
    if isinstance(field, DATETIME):
        first, last = parse_period(text)
        return datetime_to_long(first), datetime_to_long(last)
    number = parse_number(text).scaleb(field.decimal_places)
    return (math.ceil(number), math.floor(number)) if field.numtype is int else (float(number), float(number))


def parse_number(text: str) -> Decimal:
    text = _plain(text)
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"{text[:40]!r} is not a number")
    return Decimal(text.replace(",", ""))


def parse_period(text: str) -> tuple[datetime, datetime]:
    """The first and last moments of the year, month, day or time that the text names."""
    text = _plain(text)
    date = _COMPACT_DATE.fullmatch(text) or _DATE.fullmatch(text)
    if not date:
        raise ValueError(f"{text[:40]!r} is not a date such as 2024, 2024-03-05 or 2024年3月")
    given: list[Any] = [int(part) for part in date.groups() if part]
    first = datetime(*given, *(1, 1, 1)[len(given) :])
    last_day = calendar.monthrange(first.year, first.month)[1]
    last = datetime(*given, *(0, 12, last_day, 23, 59, 59, 999_999)[len(given) :])
    return first, last


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).strip()
