"""Queries on numeric and date fields, from values and ranges as people type them."""

import math
import re
import unicodedata
from typing import Any

from whoosh.fields import DATETIME, NUMERIC
from whoosh.query import NumericRange, Query, TermRange
from whoosh.util.times import datetime_to_long

from morph_analyzer.text.values import parse_number, parse_period
from morph_analyzer.whoosh.queries.boolean import AnyOf

_COMPARISON = re.compile("([<>])(=?)(.+)|([≦≧≤≥])(.+)")
_INTERVAL = re.compile(r"(.*?)(?:\.\.|[~〜])(.*)")


def value_query(fieldname: str, field: NUMERIC, text: str) -> Query:
    """Reads 100, >=100, 100..200 or 100〜200. A date stands for all of its year, month or day. Raises ValueError."""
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
    """Returns the first and last stored values that the text stands for: a year runs from January to December."""
    if isinstance(field, DATETIME):
        first, last = parse_period(text)
        return datetime_to_long(first), datetime_to_long(last)
    number = parse_number(text).scaleb(field.decimal_places)
    return (math.ceil(number), math.floor(number)) if field.numtype is int else (float(number), float(number))
