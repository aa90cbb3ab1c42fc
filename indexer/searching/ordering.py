"""The order of hits. Only those that can reach the page are sorted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indexer.columns.keys import Key, fold
from indexer.searching.columns import Columns, KeptColumn
from indexer.searching.segment_columns import Part, SegmentColumn
from morph_analyzer.search.ranking.bm25 import Scores

_TITLE_NAMES = ("title", "タイトル", "題名", "件名")
# So few rows are sorted sooner than they are selected from.
_SHORT_LIST = 400


class Sorting(NamedTuple):
    column: KeptColumn
    is_reversed: bool

    @classmethod
    def by(cls, sort: str, columns: Columns) -> "Sorting":
        """A leading minus reverses the order. A kept column that is called title comes before the titles' readings."""
        is_reversed = sort.startswith("-") and not columns.get(sort)
        name = sort[1:] if is_reversed else sort
        if columns.is_title(name) or (fold(name) in _TITLE_NAMES and not columns.get(name)):
            return cls(columns.titles(), is_reversed)
        column = columns.find(name)
        column.require_order()
        if not column.is_mostly_text:
            column.require_one_unit()
        return cls(column, is_reversed)


def ordered(found: Scores, sorting: Sorting | None, offset: int, limit: int | None) -> Scores:
    """Returns one page. Weak hits come last; otherwise the order is by the column, then by score, then by number."""
    total = len(found.documents)
    wanted = total if limit is None else min(offset + limit, total)
    if wanted <= offset:
        return found.where(slice(0))
    is_weak, costs = found.is_weak, -found.values
    if sorting is None:
        rows = _least([is_weak, costs], wanted)
        return found.where(rows[np.lexsort((rows, costs[rows], is_weak[rows]))][offset:])
    rows, places = _contenders(found.documents, is_weak, costs, sorting, wanted)
    return found.where(rows[np.lexsort((rows, costs[rows], places, is_weak[rows]))][offset:wanted])


def _contenders(
    documents: np.ndarray, is_weak: np.ndarray, costs: np.ndarray, sorting: Sorting, wanted: int
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the rows that lead in their own part of the column, or among those with no value, and their places.

    Ranks compare only within a part, so the leaders alone are compared by their keys.
    """
    assert isinstance(sorting.column, SegmentColumn)
    as_dates, sign = sorting.column.digits_are_dates, -1 if sorting.is_reversed else 1
    has_no_value = np.ones(len(documents), bool)
    leaders: list[tuple[np.ndarray, list[Key], np.ndarray]] = []
    for part in sorting.column.parts:
        rows, ranks = _ranks(part, documents, as_dates, sign)
        has_no_value[rows] = False
        best = _least([is_weak[rows], ranks, costs[rows]], wanted)
        distinct, choices = np.unique(ranks[best] * sign, return_inverse=True)
        dictionary = part.column.dictionary
        codes = dictionary.order(as_dates)[0][distinct].tolist()
        leaders.append((rows[best], [dictionary.key(code, as_dates) for code in codes], choices))
    in_order = sorted({key for _, keys, _ in leaders for key in keys}, reverse=sorting.is_reversed)
    place_of = {key: place for place, key in enumerate(in_order)}
    rest = np.flatnonzero(has_no_value)
    rest = rest[_least([is_weak[rest], costs[rest]], wanted)]
    places = [np.array([place_of[key] for key in keys], np.int64)[choices] for _, keys, choices in leaders]
    return (
        np.concatenate([*(rows for rows, _, _ in leaders), rest]),
        np.concatenate([*places, np.full(len(rest), len(in_order))]),
    )


def _ranks(part: Part, documents: np.ndarray, as_dates: bool, sign: int) -> tuple[np.ndarray, np.ndarray]:
    """Returns the rows that have a value in a part, and each one's signed rank: the least, if it has several."""
    rows, codes = part.entries_of(documents)
    ranks = part.column.dictionary.order(as_dates)[1].take(codes).astype(np.int64) * sign
    if part.column.documents is None or not len(rows):
        return rows, ranks
    starts = np.flatnonzero(np.diff(rows, prepend=-1))
    return rows[starts], np.minimum.reduceat(ranks, starts)


def _least(keys: Sequence[np.ndarray], wanted: int) -> np.ndarray:
    """Returns, unsorted, the rows that come first by the keys in turn, and then by row. It takes linear time."""
    chosen, tied = [], np.arange(len(keys[0]))
    if len(tied) <= _SHORT_LIST:
        return np.lexsort(keys[::-1])[:wanted]
    for key in keys:
        if len(tied) <= wanted:
            break
        values = key if len(tied) == len(key) else key[tied]
        is_tied = values == values.min()
        if np.count_nonzero(is_tied) < wanted:
            last = np.partition(values, wanted - 1)[wanted - 1]
            chosen.append(tied[values < last])
            wanted, is_tied = wanted - len(chosen[-1]), values == last
        tied = tied if is_tied.all() else tied[is_tied]
    return np.concatenate([*chosen, tied[:wanted]])
