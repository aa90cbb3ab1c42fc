"""Where a query gets its occurrences: from a whole index when it searches, from one text when it highlights."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from itertools import islice, takewhile
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from whoosh.codec.whoosh3 import W3LeafMatcher
from whoosh.matching import FilterMatcher

from morph_analyzer.text.folding import FoldedText
from morph_analyzer.whoosh import terms
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.occurrences import Occurrences
from morph_analyzer.whoosh.units import Units

CACHE_BYTES = 96 << 20
_ENTRY_BYTES = 300

Value = TypeVar("Value")


class Source(ABC):
    @abstractmethod
    def occurrences(self, term: bytes) -> Occurrences: ...

    @abstractmethod
    def terms_from(self, prefix: bytes, first: bytes = b"", limit: int | None = None) -> list[bytes]:
        """The terms with a prefix that do not sort before `first`, in order."""


class TextSource(Source):
    def __init__(self, language: Language, text: str) -> None:
        self.units = Units(FoldedText(text))
        self._values = {term: value for term, _, _, value in language.invert(text)}

    @cached_property
    def _terms(self) -> list[bytes]:
        return sorted(self._values)

    def occurrences(self, term: bytes) -> Occurrences:
        found = Occurrences()
        found.read(0, (0,), (self._values.get(term, b""),))
        return found

    def terms_from(self, prefix: bytes, first: bytes = b"", limit: int | None = None) -> list[bytes]:
        following = islice(self._terms, bisect_left(self._terms, max(prefix, first)), None)
        return list(islice(takewhile(lambda term: term.startswith(prefix), following), limit))


class IndexSource(Source):
    """One field of all the segments, under their global document numbers. It keeps what it has read lately."""

    def __init__(self, reader: Any, fieldname: str) -> None:
        self._fieldname = fieldname
        self._size = reader.doc_count_all()
        self._segments = [(leaf, offset) for leaf, offset in reader.leaf_readers() if (fieldname, terms.LENGTH) in leaf]
        self._cache: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._cached_bytes = 0

    def remember(self, key: Hashable, compute: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        # Taken out and put back, not moved, so that it cannot vanish between two steps.
        entry = self._cache.pop(key, None)
        if entry is None:
            value = compute()
            entry = value, size(value) + _ENTRY_BYTES
            self._cached_bytes += entry[1]
            while self._cached_bytes > CACHE_BYTES and self._cache:
                self._cached_bytes -= self._cache.popitem(last=False)[1][1]
        self._cache[key] = entry
        return entry[0]

    def occurrences(self, term: bytes) -> Occurrences:
        return self.remember(term, lambda: self._read(term), lambda found: found.nbytes)

    def terms_from(self, prefix: bytes, first: bytes = b"", limit: int | None = None) -> list[bytes]:
        found: set[bytes] = set()
        for reader, _ in self._segments:
            for fieldname, term in islice(reader.terms_from(self._fieldname, max(prefix, first)), limit):
                if fieldname != self._fieldname or not term.startswith(prefix):
                    break
                found.add(term)
        return sorted(found)[:limit]

    @cached_property
    def lengths_and_boosts(self) -> tuple[np.ndarray, np.ndarray]:
        """Each document's expected number of words, and its boost; which is NaN if it is deleted or lacks the field."""
        found, weights = Occurrences(), []
        for offset, steps, block_weights, values in self._blocks(terms.LENGTH):
            found.read(offset, steps, values)
            is_one_for_all = block_weights is None or isinstance(block_weights, float)
            weights += (
                [1.0 if block_weights is None else block_weights] * len(steps) if is_one_for_all else block_weights
            )
        documents, scaled_lengths = found.places()
        lengths, boosts = np.zeros(self._size), np.full(self._size, np.nan)
        lengths[documents], boosts[documents] = scaled_lengths / terms.LENGTH_SCALE, weights
        for reader, offset in self._segments:
            if reader.has_deletions():
                boosts[[offset + number for number in range(reader.doc_count_all()) if reader.is_deleted(number)]] = (
                    np.nan
                )
        return lengths, boosts

    def _read(self, term: bytes) -> Occurrences:
        found = Occurrences()
        for offset, steps, _, values in self._blocks(term):
            found.read(offset, steps, values)
        return found

    def _blocks(self, term: bytes) -> Iterator[tuple[int, Any, Any, Any]]:
        """A segment's offset, and the steps between documents, the weights and the values of one block of postings."""
        for reader, offset in self._segments:
            if (self._fieldname, term) not in reader:
                continue
            matcher = reader.postings(self._fieldname, term)
            leaf = matcher.child if isinstance(matcher, FilterMatcher) else matcher
            if isinstance(leaf, W3LeafMatcher):
                # The matcher's public methods would take a call or three for each posting.
                if leaf is not matcher:
                    leaf.reset()
                while leaf.is_active():
                    leaf._read_data()
                    yield offset, *leaf._data
                    leaf._next_block()
            else:
                while matcher.is_active():
                    yield offset, (matcher.id(),), (matcher.weight(),), (matcher.value(),)
                    matcher.next()


_SOURCES: WeakKeyDictionary[Any, dict[str, IndexSource]] = WeakKeyDictionary()


def index_source(searcher: Any, fieldname: str) -> IndexSource:
    """The source of a searcher's whole index, which lasts as long as the searcher."""
    searcher = searcher.get_parent()
    sources = _SOURCES.setdefault(searcher, {})
    if fieldname not in sources:
        sources[fieldname] = IndexSource(searcher.reader(), fieldname)
    return sources[fieldname]
