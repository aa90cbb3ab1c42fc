"""What a value of a kept column means: a number, a date, a time or text, with a key that orders it."""

import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from enum import IntEnum
from typing import Any, NamedTuple

from indexer.document import Scalar
from morph_analyzer.text.collation import collation_key
from morph_analyzer.text.values import NO_FULL_YEAR, YEAR_LAST, parse_number, parse_period, parse_time

# Segments store the forms, orders and groups that this module gives. Those of another version are made again in memory.
VERSION = 2

NUMBER, DATE, TIME, TEXT = range(4)
# A kind, and a value that can be compared with others of that kind.
Key = tuple[int, Any]

_ISO_TIME = re.compile(r"(\d{4}-\d\d-\d\d)T\d\d:\d\d.*")
_DIGIT_DATE = re.compile(r"(?:1[89]|2[01])\d\d[01]\d(?:\d\d(?:\d{4}(?:\d\d)?)?)?")
# Only a shortcut: most texts fail this, and need not be tried as each other kind.
_MAY_BE_TYPED = re.compile(r"\d|円$|元年")
_CODE = re.compile(r"0\d")
# Other Latin letters after a number more likely make a code, as in 1A.
_LATIN_UNIT = r"[kmμ]?[gl]|[kcmμn]?m[23]?|[kmgt]b|[kmg]?hz|k?wh?|k?cal|mah|cc|pcs|ppm|sec|min|°c|[tvh]"
_QUANTITY = re.compile(
    r"(?P<number>[-+▲△¥\\$]{0,2}\d[\d,.十百千万億兆]*)(?![十百千万億兆]) ?"
    rf"(?P<unit>{_LATIN_UNIT}|[%つ]|か[月所国]|[ァ-ヶー]{{1,7}}|[ヶヵカケ]?[一-鿿]{{1,3}})?"
    r"(?<!以[上下降後前内])(?<!未満)(?<!超) ?"
    rf"(?:\((?P<bracketed_unit>{_LATIN_UNIT})\)|(?P<note>[(\[【](?!\d+\))[^()]{{1,20}}[)\]】]))?"
)


class Form(IntEnum):
    """How a value is written. The forms in a column decide what its ambiguous values and operands mean."""

    NUMBER = 0
    CODE = 1  # 007, which sorts as 7 but does not equal it
    PERCENT = 2
    DIGIT_DATE = 3  # 20240401: a date in a column of such, and otherwise a number
    DATE = 4
    TIME = 5
    TEXT = 6
    YEAR_LAST = 7  # 01/02/1964
    NO_FULL_YEAR = 8  # 24/4/1
    QUANTITY = 9  # 10個, or 3000円(税込)


class Quantity(NamedTuple):
    number: Decimal
    unit: str
    note: str


def label(value: Scalar) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def group_label(value: str) -> str:
    """Returns the value under which a facet counts this one: a time counts under its day."""
    return time[1] if (time := _ISO_TIME.fullmatch(value)) else value


def fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def is_code(folded: str) -> bool:
    return bool(_CODE.match(folded))


def quantity(folded: str) -> Quantity | None:
    """Reads a number in digits with the short unit and the note in brackets that may follow it."""
    if parts := _QUANTITY.fullmatch(folded):
        with suppress(ValueError):
            sign = "$" if "$" in parts["number"] else "円" if parts["number"].lstrip("-+▲△")[0] in "¥\\" else ""
            unit = parts["unit"] or parts["bracketed_unit"] or sign
            return Quantity(parse_number(parts["number"]), unit, parts["note"] or "")
    return None


def typed(folded: str) -> tuple[Form, Key]:
    """Returns a value's form and its key. A period's key is its start, and that of 20240401 is a number."""
    if not _MAY_BE_TYPED.search(folded):
        return Form.TEXT, (TEXT, collation_key(folded))
    with suppress(ValueError):
        number = Decimal(folded) if folded.isdecimal() and len(folded) < 20 else parse_number(folded)
        return _form_of_number(folded), (NUMBER, number)
    with suppress(ValueError):
        return Form.DATE, (DATE, parse_period(folded)[0])
    with suppress(ValueError):
        return Form.TIME, (TIME, parse_time(folded)[0])
    if amount := quantity(folded):
        return Form.QUANTITY, (NUMBER, amount.number)
    form = Form.YEAR_LAST if YEAR_LAST.match(folded) else Form.NO_FULL_YEAR if NO_FULL_YEAR.match(folded) else Form.TEXT
    return form, (TEXT, collation_key(folded))


def sort_key(value: str, digits_are_dates: bool = False) -> Key:
    form, key = typed(fold(value))
    return (DATE, parse_period(value)[0]) if digits_are_dates and form is Form.DIGIT_DATE else key


def extents_of(operand: str) -> dict[int, tuple[Any, Any]]:
    """Returns, for each kind that the operand can be read as, the first and last values that it stands for."""
    text = fold(operand)
    extents: dict[int, tuple[Any, Any]] = {}
    with suppress(ValueError):
        extents[NUMBER] = (parse_number(text),) * 2
    with suppress(ValueError):
        extents[DATE] = parse_period(text)
    with suppress(ValueError):
        extents[TIME] = parse_time(text)
    if not extents and (amount := quantity(text)):
        extents[NUMBER] = (amount.number,) * 2
    return extents or {TEXT: (collation_key(text),) * 2}


def _form_of_number(folded: str) -> Form:
    if _DIGIT_DATE.fullmatch(folded):
        with suppress(ValueError):
            parse_period(folded)
            return Form.DIGIT_DATE
    return Form.CODE if is_code(folded) else Form.PERCENT if "%" in folded else Form.NUMBER
