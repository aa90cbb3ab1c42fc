"""Sorting and counting hits by their values. Each hit is a dict that lacks the fields it has no value for."""

import calendar
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.haystack.values import moment

Hits = Sequence[Mapping[str, Any]]

MAX_DATE_BUCKETS = 100_000


class SortKey(NamedTuple):
    name: str
    descends: bool
    read: Callable[[Any], Any] | None = None  # turns a stored value into what is compared


def sort_order(order: list[int], hits: Hits, scores: Any, keys: Sequence[SortKey]) -> list[int]:
    """Hits without a value come last, in either direction."""
    for name, descends, read in reversed(keys):
        values = {at: scores[at] if name == "score" else hits[at].get(name) for at in order}
        values = {at: read(value) for at, value in values.items()} if read else values
        present = {at: moment(v) if isinstance(v, date) else v for at, v in values.items() if v is not None}
        order = sorted(present, key=present.__getitem__, reverse=descends) + [at for at in order if at not in present]
    return order


def count_values(hits: Hits, name: str, limit: int | None = None, mincount: int = 1, **other: Any) -> list[Any]:
    """(value, count), commonest first."""
    counts: Counter[Any] = Counter()
    for hit in hits:
        value = hit.get(name, [])
        counts.update(set(value) if isinstance(value, list) else [value])
    ranked = sorted((item for item in counts.items() if item[1] >= mincount), key=lambda item: (-item[1], item[0]))
    limit = other.get("size", limit)
    return ranked if limit is None or limit < 0 else ranked[:limit]


def count_dates(hits: Hits, name: str, start_date: date, end_date: date, gap_by: str, gap_amount: int = 1) -> list[Any]:
    """(start, count) of each period that has a hit, in order of time."""
    starts, end = [_later(start_date, gap_by, 0)], moment(end_date)
    while moment(following := _later(start_date, gap_by, gap_amount * len(starts))) < end:
        starts.append(following)
        if len(starts) > MAX_DATE_BUCKETS:
            raise InputError(f"the date facet on {name} has over {MAX_DATE_BUCKETS:,} periods; widen its gap")
    edges = [moment(start) for start in starts]
    moments = (moment(hit[name]) for hit in hits if name in hit)
    counts = Counter(bisect_right(edges, each) - 1 for each in moments if edges[0] <= each < end)
    return [(starts[period], count) for period, count in sorted(counts.items())]


def _later(start: date, unit: str, amount: int) -> datetime:
    start = start if isinstance(start, datetime) else moment(start)
    if unit not in ("year", "month"):
        return start + timedelta(**{f"{unit}s": amount})
    year, month = divmod(start.year * 12 + start.month - 1 + amount * (12 if unit == "year" else 1), 12)
    return start.replace(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))
