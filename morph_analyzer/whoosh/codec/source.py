"""A field of a Whoosh index, as the search core's `Source`."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Lengths, Source
from morph_analyzer.whoosh.codec.posting_lists import read_list
from morph_analyzer.whoosh.compat.private import stored_postings


class IndexSource(Source):
    """Reads all the segments, under their global document numbers."""

    def __init__(self, reader: Any, fieldname: str) -> None:
        super().__init__()
        self._fieldname = fieldname
        self._size = reader.doc_count_all()
        self._segments = [(leaf, offset) for leaf, offset in reader.leaf_readers() if (fieldname, terms.LENGTH) in leaf]

    def read(self, term: bytes, weights: list[float] | None = None) -> Occurrences:
        found = Occurrences()
        for reader, offset in self._segments:
            stored = stored_postings(reader, self._fieldname, term)
            if stored == b"" or (stored and read_list(stored, offset, found, weights)):
                continue
            matcher = reader.postings(self._fieldname, term)
            while matcher.is_active():
                found.read(offset + matcher.id(), matcher.value())
                if weights is not None:
                    weights.append(matcher.weight())
                matcher.next()
        return found

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        found: set[bytes] = set()
        for reader, _ in self._segments:
            for fieldname, term in reader.terms_from(self._fieldname, max(prefix, first)):
                if fieldname != self._fieldname or not term.startswith(prefix):
                    break
                found.add(term)
        return sorted(found)

    def read_lengths(self) -> Lengths:
        weights: list[float] = []
        documents, scaled_lengths = self.read(terms.LENGTH, weights).places()
        lengths, boosts = np.zeros(self._size), np.full(self._size, np.nan)
        lengths[documents], boosts[documents] = scaled_lengths / terms.LENGTH_SCALE, weights
        for reader, offset in self._segments:
            if reader.has_deletions():
                deleted = [offset + number for number in range(reader.doc_count_all()) if reader.is_deleted(number)]
                boosts[deleted] = np.nan
        return Lengths(lengths, boosts)

    def frequency(self, term: bytes) -> float:
        return sum(reader.frequency(self._fieldname, term) for reader, _ in self._segments)


_SOURCES: WeakKeyDictionary[Any, dict[str, IndexSource]] = WeakKeyDictionary()


def index_source(searcher: Any, fieldname: str) -> IndexSource:
    """Returns the source of a searcher's whole index. It lasts, with its cache, as long as the searcher does."""
    searcher = searcher.get_parent()
    sources = _SOURCES.setdefault(searcher, {})
    if fieldname not in sources:
        sources[fieldname] = IndexSource(searcher.reader(), fieldname)
    return sources[fieldname]
