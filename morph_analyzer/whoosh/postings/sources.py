"""Where a query gets its occurrences: from a whole index when it searches, from one text when it highlights."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from itertools import islice, takewhile
from operator import attrgetter
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from whoosh.codec.whoosh3 import W3TermsReader
from whoosh.reading import TermNotFound

from morph_analyzer.text.folding import FoldedText
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.postings import terms
from morph_analyzer.whoosh.postings.occurrences import Occurrences
from morph_analyzer.whoosh.postings.posting_lists import read_list
from morph_analyzer.whoosh.postings.units import Units

CACHE_BYTES = 96 << 20
_ENTRY_BYTES = 300
# A unit is taken for the word of one character that its document has, where both its boundaries are this likely.
_LONE_WORD = 0.02

_BYTES_OF = attrgetter("nbytes")

Value = TypeVar("Value")


class Source(ABC):
    def occurrences(self, term: bytes) -> Occurrences:
        found = self._read(term)
        if found and (lender := terms.lender(term)):
            lent = self.occurrences(lender).within(found)
            return lent if lender >= terms.FIRST_WORD else lent.likely(_LONE_WORD, _LONE_WORD)
        return found

    def derived(self, key: Hashable, compute: Callable[[], Occurrences]) -> Occurrences:
        """A list that many queries would make."""
        return compute()

    @abstractmethod
    def _read(self, term: bytes) -> Occurrences: ...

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

    def _read(self, term: bytes) -> Occurrences:
        found = Occurrences()
        found.read(0, self._values.get(term, b""))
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
        return self.derived(term, partial(Source.occurrences, self, term))

    def derived(self, key: Hashable, compute: Callable[[], Occurrences]) -> Occurrences:
        return self.remember(key, compute, _BYTES_OF)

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
        weights: list[float] = []
        documents, scaled_lengths = self._read(terms.LENGTH, weights).places()
        lengths, boosts = np.zeros(self._size), np.full(self._size, np.nan)
        lengths[documents], boosts[documents] = scaled_lengths / terms.LENGTH_SCALE, weights
        for reader, offset in self._segments:
            if reader.has_deletions():
                deleted = [offset + number for number in range(reader.doc_count_all()) if reader.is_deleted(number)]
                boosts[deleted] = np.nan
        return lengths, boosts

    def _read(self, term: bytes, weights: list[float] | None = None) -> Occurrences:
        found = Occurrences()
        for reader, offset in self._segments:
            stored = _stored_list(reader, self._fieldname, term)
            if stored == b"" or (stored and read_list(stored, offset, found, weights)):
                continue
            matcher = reader.postings(self._fieldname, term)
            while matcher.is_active():
                found.read(offset + matcher.id(), matcher.value())
                if weights is not None:
                    weights.append(matcher.weight())
                matcher.next()
        return found


def _stored_list(reader: Any, fieldname: str, term: bytes) -> bytes | None:
    """A term's postings as they lie in a segment: empty if it has none, and None if another codec holds them."""
    table = getattr(reader, "_terms", None)
    if not isinstance(table, W3TermsReader):
        return None if (fieldname, term) in reader else b""
    try:
        info = table.term_info(fieldname, term)
    except TermNotFound:
        return b""
    if info.is_inlined():
        return None
    # Whoosh 2.7.4 leaves each number in a tuple.
    start, size = (number[0] if isinstance(number, tuple) else number for number in info.extent())
    return table._postfile.get(start, size)


_SOURCES: WeakKeyDictionary[Any, dict[str, IndexSource]] = WeakKeyDictionary()


def index_source(searcher: Any, fieldname: str) -> IndexSource:
    """The source of a searcher's whole index, which lasts as long as the searcher."""
    searcher = searcher.get_parent()
    sources = _SOURCES.setdefault(searcher, {})
    if fieldname not in sources:
        sources[fieldname] = IndexSource(searcher.reader(), fieldname)
    return sources[fieldname]
