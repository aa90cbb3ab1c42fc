"""Reads numbers and dates as people write them. Queries, filters and sorting all use these two functions."""

import calendar
import re
import unicodedata
from datetime import datetime
from decimal import Decimal
from typing import Any

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−‐–ー", "-"))

_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:,\d{3}){1,10}|\d{1,40})(?:\.\d{1,40})?(?:e[-+]?\d{1,2})?")
# Excel shows a negative amount as ▲500 or (¥1,000). A lone (1) numbers an item instead.
_NEGATIVE = re.compile(r"^[▲△](.*)|^\(([¥\\$].*|.*,.*)\)$")
# In CP932 the yen sign has the code of the backslash.
_UNIT = re.compile(r"(?:^|(?<=^-))[¥\\$]|[円%]$")

_COMPACT_DATE = re.compile(r"(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d{6})?")
_DATE = re.compile(
    r"(\d{4})(?:[-/.年](\d\d?)(?:[-/.月](\d\d?)(?:(?:日 ?|[ t])"
    r"(\d\d?)(?:[:時](\d\d?)(?:[:分](\d\d?))?)?)?)?)?[年月日時分秒]?"
)
# The Western year before each era's first.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "s": 1925, "h": 1988, "r": 2018}
_ERA_YEAR = re.compile(rf"^({'|'.join(_ERAS)})(元|\d\d?)(?=年|[./]\d\d?[./]\d)")
# A fraction of a second, and a time zone. Without seconds or a T, 10:00-11:00 is a range and not a zone.
_FRACTION_AND_ZONE = re.compile(r"(:\d\d)(?:\.\d+)?(?: ?z|(?: ?\+|(?<=[t:]\d\d:\d\d)-| -|(?<=\d{3})-)\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r" ?(\([月火水木金土日](曜日?)?\)|[月火水木金土日]曜日?)")


def parse_number(text: str) -> Decimal:
    """Reads 1,000, １０００円, ▲500 and the like. Raises ValueError for anything else."""
    plain = _UNIT.sub("", _NEGATIVE.sub(r"-\1\2", _plain(text)))
    if not _NUMBER.fullmatch(plain):
        raise ValueError(f"{text[:40]!r} is not a number")
    return Decimal(plain.replace(",", ""))


def parse_period(text: str) -> tuple[datetime, datetime]:
    """Returns the first and last moments of the year, month, day or time that the text names, or raises ValueError."""
    plain = _ERA_YEAR.sub(lambda era: str(_ERAS[era[1]] + (1 if era[2] == "元" else int(era[2]))), _plain(text))
    plain = _FRACTION_AND_ZONE.sub(r"\1", _WEEKDAY.sub("", plain))
    date = _COMPACT_DATE.fullmatch(plain) or _DATE.fullmatch(plain)
    if not date:
        raise ValueError(f"{text[:40]!r} is not a date such as 2024, 2024-03-05 or 2024年3月")
    given: list[Any] = [int(part) for part in date.groups() if part]
    first = datetime(*given, *(1, 1, 1)[len(given) :])
    last_day = calendar.monthrange(first.year, first.month)[1]
    last = datetime(*given, *(0, 12, last_day, 23, 59, 59, 999_999)[len(given) :])
    return first, last


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).lower().strip()
