"""Japan's modern eras."""

from datetime import date
from typing import NamedTuple


class Era(NamedTuple):
    name: str
    initial: str
    start: date
    last_year: int  # which it shares with the next era


ERAS = (
    Era("明治", "m", date(1868, 1, 1), 1912),  # Excel's first day for it, too.
    Era("大正", "t", date(1912, 7, 30), 1926),
    Era("昭和", "s", date(1926, 12, 25), 1989),
    Era("平成", "h", date(1989, 1, 8), 2019),
    Era("令和", "r", date(2019, 5, 1), 2099),
)
