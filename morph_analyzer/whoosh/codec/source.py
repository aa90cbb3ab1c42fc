"""A field of a Whoosh index, as the search core's `Source`."""

from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Lengths, Source
from morph_analyzer.whoosh.codec.pickled_postings import PickledPostings
from morph_analyzer.whoosh.codec.postings_reader import FieldPostings
from morph_analyzer.whoosh.codec.reader import open_segment_of

# With a larger share of its documents in Whoosh's own format, an index is better off caching whole lists.
_MOST_PICKLED_SHARE = 0.05


class IndexSource(Source):
    """Reads all the segments, in either format, under their global document numbers."""

    def __init__(self, reader: Any, fieldname: str) -> None:
        super().__init__()
        self._fieldname, self._size = fieldname, reader.doc_count_all()
        self._leaves = [(leaf, offset) for leaf, offset in reader.leaf_readers() if (fieldname, terms.LENGTH) in leaf]
        # Postings are fetched anew for each read, so that closing the reader lets go of the mapped file.
        self._segments = [(_postings_getter(leaf, fieldname), offset) for leaf, offset in self._leaves]
        pickled = sum(leaf.doc_count_all() for leaf, _ in self._leaves if open_segment_of(leaf) is None)
        self.can_skip = pickled <= _MOST_PICKLED_SHARE * self._size

    def read(self, term: bytes) -> Occurrences:
        return self.read_near(term, None, 0, 0)

    def read_near(self, term: bytes, near: Occurrences | None, first: int, last: int) -> Occurrences:
        found = Occurrences()
        for postings, offset in self._segments:
            postings().read(term, offset, found, near, first, last)
        return found

    def list_size(self, term: bytes) -> int:
        size = 0
        for postings, _ in self._segments:
            size += postings().list_size(term)
        return size

    def counts(self, term: bytes) -> tuple[np.ndarray, np.ndarray]:
        if not self.can_skip or not self._segments:
            return super().counts(term)
        parts = [(*postings().counts(term), offset) for postings, offset in self._segments]
        return np.concatenate([part[0] + part[2] for part in parts]), np.concatenate([part[1] for part in parts])

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        found = [postings().terms_with(prefix, first) for postings, _ in self._segments]
        return found[0] if len(found) == 1 else sorted(set().union(*found))

    def read_lengths(self) -> Lengths:
        lengths = Lengths(np.zeros(self._size), np.full(self._size, np.nan))
        for (leaf, offset), (postings, _) in zip(self._leaves, self._segments, strict=True):
            known = _LENGTHS.setdefault(open_segment_of(leaf) or leaf, {})
            if self._fieldname not in known:
                known[self._fieldname] = _segment_lengths(postings(), leaf.doc_count_all())
            share = slice(offset, offset + leaf.doc_count_all())
            lengths.words[share], lengths.boosts[share] = known[self._fieldname]
            if leaf.has_deletions():
                lengths.boosts[share][_deleted(leaf)] = np.nan
        return lengths

    def frequency(self, term: bytes) -> float:
        return sum([postings().total_weight(term) for postings, _ in self._segments])


def _postings_getter(leaf: Any, fieldname: str) -> Callable[[], Any]:
    segment = open_segment_of(leaf)
    return partial(PickledPostings, leaf, fieldname) if segment is None else partial(segment.postings, fieldname)


def _deleted(leaf: Any) -> np.ndarray:
    """Some readers, such as a wrapped one, have no segment to ask."""
    segment = leaf.segment()
    numbers = segment.deleted_docs() if segment else filter(leaf.is_deleted, range(leaf.doc_count_all()))
    return np.fromiter(numbers, np.int64)


def _segment_lengths(postings: FieldPostings | PickledPostings, size: int) -> Lengths:
    lengths, found = Lengths(np.zeros(size), np.full(size, np.nan)), Occurrences()
    postings.read(terms.LENGTH, 0, found)
    documents, scaled = found.places()
    lengths.words[documents], lengths.boosts[documents] = scaled / terms.LENGTH_SCALE, postings.weights(terms.LENGTH)[1]
    return lengths


# By segment and field. They outlive a searcher, so that a commit does not make the other segments decode theirs again.
_LENGTHS: WeakKeyDictionary[Any, dict[str, Lengths]] = WeakKeyDictionary()
_SOURCES: WeakKeyDictionary[Any, dict[str, IndexSource]] = WeakKeyDictionary()


def index_source(searcher: Any, fieldname: str) -> IndexSource:
    """Returns the source of a searcher's whole index. It lasts, with its cache, as long as the searcher does."""
    searcher = searcher.get_parent()
    sources = _SOURCES.setdefault(searcher, {})
    if fieldname not in sources:
        sources[fieldname] = IndexSource(searcher.reader(), fieldname)
    return sources[fieldname]
