"""The different values of one column in one segment. A value's code is its place among them.

Keys are stored as the order that they give. A search bisects that order, and so parses only a few values again.
"""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from indexer.columns.keys import Form, Key, fold, group_label, sort_key, typed

CODE_TYPE = np.dtype("<u4")

# Every bisection of a column starts at the same few values.
_remembered_key = lru_cache(maxsize=8192)(sort_key)


class Labels(NamedTuple):
    """The values as they were written. Equal hashes tell which values two segments share."""

    utf8: np.ndarray
    offsets: np.ndarray
    hashes: np.ndarray


class Keys(NamedTuple):
    """What follows from the labels, by one version of `keys`. An array that would add nothing is empty."""

    forms: np.ndarray  # each code's Form
    by_text: np.ndarray  # the codes, in the order of their folded labels
    by_key: np.ndarray  # the codes, in the order of their keys
    ranks: np.ndarray  # for each code, the first place in `by_key` that has its key
    by_date: np.ndarray  # `by_key`, where 20240401 is a date
    date_ranks: np.ndarray
    groups: np.ndarray  # for each code, the first code that a facet counts under the same label


class Dictionary:
    def __init__(self, labels: Labels, stored_keys: Callable[[], Keys | None] = lambda: None) -> None:
        self.labels, self._stored_keys = labels, stored_keys
        self._keys: Keys | None = None

    @classmethod
    def of(cls, values: Iterable[str]) -> "Dictionary":
        encoded = [_encoded(value) for value in values]
        offsets = np.cumsum([0, *map(len, encoded)], dtype="<u8")
        return cls(Labels(np.frombuffer(b"".join(encoded), np.uint8), offsets, _hashes(encoded)))

    def __len__(self) -> int:
        return len(self.labels.hashes)

    def __getitem__(self, code: int) -> str:
        utf8, offsets, _ = self.labels
        return str(utf8.data[offsets.item(code) : offsets.item(code + 1)], "utf-8", "surrogatepass")

    @property
    def keys(self) -> Keys:
        if self._keys is None:
            self._keys = self._stored_keys() or _keys_of([self[code] for code in range(len(self))])
        return self._keys

    def order(self, digits_are_dates: bool) -> tuple[np.ndarray, np.ndarray]:
        """Returns the codes in the order of their keys, and each code's rank."""
        keys = self.keys
        return (keys.by_date, keys.date_ranks) if digits_are_dates and len(keys.by_date) else (keys.by_key, keys.ranks)

    def key(self, code: int, digits_are_dates: bool) -> Key:
        return _remembered_key(self[code], digits_are_dates)

    def compared(self, comparison: str, kind: int, extent: tuple[Any, Any], digits_are_dates: bool) -> np.ndarray:
        """Returns the codes of one kind that compare so with an extent, given as its first and last values."""
        codes, _ = self.order(digits_are_dates)
        before, first, last, after = (kind,), (kind, extent[0]), (kind, extent[1]), (kind + 1,)

        def key(code: int) -> Key:
            return self.key(code, digits_are_dates)

        if comparison == ">":
            start = bisect_right(codes, last, key=key)
        else:
            start = bisect_left(codes, before if comparison[0] == "<" else first, key=key)
        if comparison in ("=", "<="):
            return codes[start : bisect_right(codes, last, start, key=key)]
        return codes[start : bisect_left(codes, first if comparison == "<" else after, start, key=key)]

    def written(self, folded: str, is_prefix: bool = False) -> np.ndarray:
        """Returns the codes whose folded labels equal the text, or start with it."""
        codes, length = self.keys.by_text, len(folded) if is_prefix else None

        def key(code: int) -> str:
            return fold(self[code])[:length]

        start = bisect_left(codes, folded, key=key)
        return codes[start : bisect_right(codes, folded, start, key=key)]


def hashes_of(values: Iterable[str]) -> np.ndarray:
    return _hashes(map(_encoded, values))


def _encoded(value: str) -> bytes:
    return value.encode("utf-8", "surrogatepass")


def _hashes(encoded: Iterable[bytes]) -> np.ndarray:
    return np.frombuffer(b"".join(hashlib.blake2b(each, digest_size=8).digest() for each in encoded), "<u8")


def _keys_of(values: Sequence[str]) -> Keys:
    nothing = np.empty(0, CODE_TYPE)
    folded = [fold(value) for value in values]
    forms, keys = zip(*map(typed, folded), strict=True) if values else ((), ())
    as_dates = nothing, nothing
    if Form.DIGIT_DATE in forms:
        triples = zip(values, forms, keys, strict=True)
        as_dates = _ranked([sort_key(value, True) if form is Form.DIGIT_DATE else key for value, form, key in triples])
    firsts: dict[str, int] = {}
    groups = [firsts.setdefault(group_label(value), code) for code, value in enumerate(values)]
    return Keys(
        np.array(forms, np.uint8),
        np.array(sorted(range(len(values)), key=folded.__getitem__), CODE_TYPE),
        *_ranked(keys),
        *as_dates,
        np.array(groups, CODE_TYPE) if len(firsts) < len(values) else nothing,
    )


def _ranked(keys: Sequence[Key]) -> tuple[np.ndarray, np.ndarray]:
    order = sorted(range(len(keys)), key=keys.__getitem__)
    firsts = np.arange(len(keys))
    firsts[1:] *= np.array([keys[earlier] != keys[later] for earlier, later in pairwise(order)], bool)
    ranks = np.empty(len(keys), CODE_TYPE)
    ranks[order] = np.maximum.accumulate(firsts)
    return np.array(order, CODE_TYPE), ranks
