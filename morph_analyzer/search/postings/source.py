"""The interface between the search core and a store of postings."""

from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences

CACHE_BYTES = 96 << 20
_ENTRY_BYTES = 300
# A unit counts as a word of one character where the boundaries on both its sides are this likely.
_LONE_WORD = 0.02

Value = TypeVar("Value")


class Lengths(NamedTuple):
    """Two arrays, indexed by document number."""

    words: np.ndarray  # the expected number of words in the field
    boosts: np.ndarray  # NaN for a document that is deleted or lacks the field


class Source(ABC):
    """One field of an unchanging set of documents. A store implements the four abstract methods.

    The other methods add a cache of the lists that were read or computed lately.
    """

    def __init__(self) -> None:
        self._cache: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._cached_bytes = 0

    @abstractmethod
    def read(self, term: bytes) -> Occurrences:
        """Returns the term's postings as they were stored. Those of deleted documents may be among them."""

    @abstractmethod
    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        """Returns, in order, the terms that start with `prefix` and do not sort before `first`."""

    @abstractmethod
    def read_lengths(self) -> Lengths:
        """Returns the length and the boost of every document."""

    @abstractmethod
    def frequency(self, term: bytes) -> float:
        """Returns the sum of the term's weights in all documents, without reading its postings if it can."""

    @cached_property
    def lengths(self) -> Lengths:
        return self.read_lengths()

    def occurrences(self, term: bytes) -> Occurrences:
        """Returns where a term occurs, also if it takes its positions from another term."""
        return self.cached_list(term, partial(self._resolve, term))

    def cached_list(self, key: Hashable, compute: Callable[[], Occurrences]) -> Occurrences:
        return self.cached(key, compute, attrgetter("nbytes"))

    def cached(self, key: Hashable, compute: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        """Returns the value under `key`, computing it if need be. `size` gives the bytes that a value takes."""
        # The entry is taken out and put back, not moved, so that it cannot be evicted between two steps.
        entry = self._cache.pop(key, None)
        if entry is None:
            value = compute()
            entry = value, size(value) + _ENTRY_BYTES
            self._cached_bytes += entry[1]
            while self._cached_bytes > CACHE_BYTES and self._cache:
                self._cached_bytes -= self._cache.popitem(last=False)[1][1]
        self._cache[key] = entry
        return entry[0]

    def _resolve(self, term: bytes) -> Occurrences:
        found = self.read(term)
        if found and (lender := terms.lender(term)):
            lent = self.occurrences(lender).within(found)
            return lent if lender >= terms.FIRST_WORD else lent.likely(_LONE_WORD, _LONE_WORD)
        return found
