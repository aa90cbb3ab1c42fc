"""Reads numbers, dates and times as people write them, for queries, filters and sorting alike.

Indexes store their columns in the order that this gives: after any change, raise `indexer.columns.keys.VERSION`.
"""

import calendar
import re
import unicodedata
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from morph_analyzer.text.eras import ERAS
from morph_analyzer.text.numerals import digits_of

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−‐–ー", "-"))

_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:,\d{3}){1,10}|\d{1,40})(?:\.\d{1,40})?(?:e[-+]?\d{1,2})?")
# Excel shows a negative amount as ▲500 or (¥1,000). A lone (1) numbers an item instead.
_NEGATIVE = re.compile(r"^[▲△](.*)|^\(([¥\\$].*|.*,.*)\)$")
# In CP932 the yen sign has the code of the backslash.
_UNIT = re.compile(r"(?:^|(?<=^-))[¥\\$]|[円%]$")
# 10万 and 1億2,000万. Without a digit or 円, as in 八千, it may be a name.
_WITH_PLACES = re.compile(
    r"(?:(?:\d{1,3}(?:,\d{3}){1,4}|\d{1,15})(?:\.\d{1,4})?[十百千万億兆]{1,2}){1,8}(?:\d,)?\d{0,4}"
)
_ZERO_WITH_PLACE = re.compile(r"0(?:\.0+)?[十百千万億兆]{1,2}")
_KANJI_YEN = re.compile(r"(?:[一二三四五六七八九]?[十百千万億兆]){0,15}[一二三四五六七八九]?円")

_COMPACT_DATE = re.compile(r"(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d{6})?")
_DATE = re.compile(
    r"(\d{4})(?:[-/.年](\d\d?)(?:[-/.月](\d\d?)(?:(?:日 ?|[ t])"
    r"(\d\d?)(?:[:時](\d\d?)(?:[:分](\d\d?))?)?)?)?)?[年月日時分秒]?"
)
# The Western year before each era's first. Only the last three are also written by their initials.
_ERAS = {era.name: era.start.year - 1 for era in ERAS} | {era.initial: era.start.year - 1 for era in ERAS[-3:]}
_ERA_YEAR = re.compile(rf"^({'|'.join(_ERAS)})(元|\d\d?)(?=年|[./]\d\d?[./]\d)")
# A fraction of a second, and a time zone. Without seconds or a T, 10:00-11:00 is a range and not a zone.
_FRACTION_AND_ZONE = re.compile(r"(:\d\d)(?:\.\d+)?(?: ?z|(?: ?\+|(?<=[t:]\d\d:\d\d)-| -|(?<=\d{3})-)\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r" ?(\([月火水木金土日](曜日?)?\)|[月火水木金土日]曜日?)")
_FISCAL_YEAR = re.compile(r"(\d{4})年度")
_FIRST_FISCAL_MONTH = 4

_TIME = re.compile(
    r"(午前|午後)? ?(\d{1,3})(?::([0-5]\d)(?::([0-5]\d))?|時(?:(半)|([0-5]?\d)分(?:([0-5]?\d)秒)?)?) ?([ap]m)?"
)

YEAR_LAST = re.compile(r"\d\d?[-/. ](?:\d\d?|[a-z]{3,9})[-/. ]\d{4}\b|[a-z]{3,9} \d\d?, \d{4}", re.IGNORECASE)
# 24/4/1 may be in 2024, in Heisei 24 or in 2001, and 4月1日 in any year.
NO_FULL_YEAR = re.compile(
    r"(?:\d\d([-/.])\d\d?\1\d\d?|\d/\d\d?/\d\d?)(?:$|[ (])|(?:\d\d?年)?\d\d?月\d\d?日|\d\d年\d\d?月"
)
_RELATIVE_DATE = re.compile(
    r"(?:一昨|再来|先々|[今本去昨前先来翌明])(?:年度?|月|週|日)|おととい|きのう|きょう|あした|\d+(?:年|[かヶカケ]月|週間|日)[前後]"
    r"|today|yesterday|tomorrow|(?:this|last|next) (?:year|month|week)"
)


def parse_number(text: str) -> Decimal:
    """Reads 1,000, １０００円, 10万円, ▲500 and the like; 10% is 10. Raises ValueError for anything else."""
    signed = _NEGATIVE.sub(r"-\1\2", _plain(text))
    plain = _UNIT.sub("", signed)
    if _NUMBER.fullmatch(plain):
        return Decimal(plain.replace(",", ""))
    numeral = plain.removeprefix("-")
    if _ZERO_WITH_PLACE.fullmatch(numeral):
        return Decimal(0)
    if (_WITH_PLACES.fullmatch(numeral) or _KANJI_YEN.fullmatch(signed)) and (digits := digits_of(numeral)):
        return Decimal(plain.removesuffix(numeral) + digits)
    raise ValueError(f"{text[:40]!r} is not a number")


def parse_period(text: str) -> tuple[datetime, datetime]:
    """Returns the first and last moments of the year, month, day or time that the text names, or raises ValueError.

    A fiscal year, such as 2022年度, runs from April to March.
    """
    plain = _ERA_YEAR.sub(lambda era: str(_ERAS[era[1]] + (1 if era[2] == "元" else int(era[2]))), _plain(text))
    plain = _FRACTION_AND_ZONE.sub(r"\1", _WEEKDAY.sub("", plain))
    if fiscal := _FISCAL_YEAR.fullmatch(plain):
        first = datetime(int(fiscal[1]), _FIRST_FISCAL_MONTH, 1)
        return first, first.replace(year=first.year + 1) - timedelta.resolution
    date = _COMPACT_DATE.fullmatch(plain) or _DATE.fullmatch(plain)
    if not date:
        cause = f"; {doubt}" if (doubt := doubt_about_date(text)) else ""
        raise ValueError(f"{text[:40]!r} is not a date such as 2024, 2024-03-05 or 2024年3月{cause}")
    given: list[Any] = [int(part) for part in date.groups() if part]
    first = datetime(*given, *(1, 1, 1)[len(given) :])
    last_day = calendar.monthrange(first.year, first.month)[1]
    last = datetime(*given, *(0, 12, last_day, 23, 59, 59, 999_999)[len(given) :])
    return first, last


def parse_time(text: str) -> tuple[int, int]:
    """Returns the first and last seconds, from midnight, of 9:30, 9時半, 午後1時 or 25:00. Raises ValueError."""
    time = _TIME.fullmatch(_plain(text))
    if not time:
        raise ValueError(f"{text[:40]!r} is not a time such as 9:30 or 9時30分")
    hour, minute, second = int(time[2]), "30" if time[5] else time[3] or time[6], time[4] or time[7]
    if (time[1] == "午前" or time[8] == "am") and hour == 12:
        hour = 0
    elif (time[1] == "午後" or time[8] == "pm") and hour < 12:
        hour += 12
    first = 3600 * hour + 60 * int(minute or 0) + int(second or 0)
    return first, first + (0 if second else 59 if minute else 3599)


def doubt_about_date(text: str) -> str | None:
    """Returns why a text that a person would take for a date is not read as one, or None if it is nothing like one."""
    plain = _plain(text)
    if _RELATIVE_DATE.fullmatch(plain):
        return "dates relative to today are not read"
    return "write the year first, in four digits" if NO_FULL_YEAR.match(plain) or YEAR_LAST.match(plain) else None


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).lower().strip()
