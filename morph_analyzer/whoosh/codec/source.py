"""A field of a Whoosh index, as the search core's `Source`.

Segments never change, so what one searcher has read from them serves the next searcher of the same index too.
"""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from itertools import dropwhile, takewhile
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from whoosh.filedb.filestore import RamStorage

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.cache import Caches
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Lengths, Source
from morph_analyzer.whoosh.codec.pickled_postings import PickledPostings
from morph_analyzer.whoosh.codec.reader import open_segment_of

# With a larger share of its documents in Whoosh's own format, an index is better off caching whole lists.
_MOST_PICKLED_SHARE = 0.05
# A list with fewer occurrences is not kept over a commit. Finding it again takes no longer than bringing it up to date.
_SHORTEST_KEPT_LIST = 200


class _Extent(NamedTuple):
    """The numbers that a segment's documents have in one commit. Equal extents hold equal postings."""

    identity: Hashable
    start: int
    stop: int


class _Segment(NamedTuple):
    extent: _Extent
    # Postings are fetched anew for each read, so that closing the reader lets go of the mapped file.
    postings: Callable[[], Any]
    is_pickled: bool


class _Outdated(NamedTuple):
    """A list from an earlier commit. It still holds for that many of the first segments."""

    found: Occurrences
    segments: int


class _Findings:
    """All that has been read or computed of one field in one commit. It holds no reader, and so no open file."""

    def __init__(self, extents: list[_Extent], size: int, deleted: np.ndarray, language: object) -> None:
        self.extents, self.size, self.deleted, self.language = extents, size, deleted, language
        self.caches = Caches.empty()
        self.lengths: Lengths | None = None
        self.segment_lengths: dict[Hashable, Lengths] = {}
        # Arrays with room to spare, and how many lengths they hold. One later commit may take them and append to them.
        self.roomy_lengths: deque[tuple[Lengths, int]] = deque(maxlen=1)

    def following(self, earlier: "_Findings") -> "_Findings":
        """Returns `earlier` if it is of the same commit; or else these findings, with all that still holds of it."""
        if self.language is not earlier.language:
            return self
        same_deletions = np.array_equal(self.deleted, earlier.deleted)
        if same_deletions and (self.extents, self.size) == (earlier.extents, earlier.size):
            return earlier
        old_extents = [each for each in self.extents if each.start < earlier.size]
        if same_deletions and old_extents == earlier.extents and self.size >= earlier.size:
            with suppress(IndexError):
                self.roomy_lengths.append(earlier.roomy_lengths.pop())
        known = earlier.segment_lengths
        self.segment_lengths = {each.identity: known[each.identity] for each in self.extents if each.identity in known}
        shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(self.extents, earlier.extents, strict=False))))
        for key, (value, size) in earlier.caches.computed.entries() if shared else ():
            if isinstance(value, _Outdated):
                self.caches.computed.add(key, _Outdated(value.found, min(value.segments, shared)), size)
            elif isinstance(value, Occurrences) and len(value) >= _SHORTEST_KEPT_LIST:
                self.caches.computed.add((_Outdated, key), _Outdated(value, shared), size)
        return self


class IndexSource(Source):
    """Reads segments, in either format, under their global document numbers."""

    def __init__(self, segments: Sequence[_Segment], findings: _Findings) -> None:
        super().__init__(findings.caches)
        self._segments, self._findings = segments, findings
        pickled = sum(each.extent.stop - each.extent.start for each in segments if each.is_pickled)
        self.can_skip = pickled <= _MOST_PICKLED_SHARE * findings.size

    def read(self, term: bytes) -> Occurrences:
        return self.read_near(term, None, 0, 0)

    def read_near(self, term: bytes, near: Occurrences | None, first: int, last: int) -> Occurrences:
        found = Occurrences()
        for extent, postings, _ in self._segments:
            postings().read(term, extent.start, found, near, first, last)
        return found

    def list_size(self, term: bytes) -> int:
        size = 0
        for _, postings, _ in self._segments:
            size += postings().list_size(term)
        return size

    def counts(self, term: bytes) -> tuple[np.ndarray, np.ndarray]:
        if not self.can_skip or not self._segments:
            return super().counts(term)
        parts = [(*postings().counts(term), extent.start) for extent, postings, _ in self._segments]
        return np.concatenate([part[0] + part[2] for part in parts]), np.concatenate([part[1] for part in parts])

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        found = [each.postings().terms_with(prefix, first) for each in self._segments]
        return found[0] if len(found) == 1 else sorted(set().union(*found))

    def frequency(self, term: bytes) -> float:
        return sum([each.postings().total_weight(term) for each in self._segments])

    def read_lengths(self) -> Lengths:
        if self._findings.lengths is None:
            self._findings.lengths = self._joined_lengths()
        return self._findings.lengths

    def find_list(self, key: Hashable, find: Callable[[Source], Occurrences]) -> Occurrences:
        """If an earlier commit had the list, only the segments that have come since are searched."""
        if (outdated := self._cache.take((_Outdated, key))) is None:
            return find(self)
        found = outdated.found.before(self._segments[outdated.segments - 1].extent.stop)
        if newer := self._segments[outdated.segments :]:
            found |= find(IndexSource(newer, _Findings([], self._findings.size, self._findings.deleted, None)))
        return found

    def _joined_lengths(self) -> Lengths:
        findings, size = self._findings, self._findings.size
        try:
            lengths, filled = findings.roomy_lengths.pop()
        except IndexError:
            lengths, filled = _blank_lengths(size), 0
        if size > len(lengths.words):
            lengths, filled = _blank_lengths(size), 0
        # Earlier searchers still read what is filled, so that must not change.
        lengths.boosts[filled:size] = np.nan
        for segment in dropwhile(lambda each: each.extent.start < filled, self._segments):
            _, start, stop = segment.extent
            lengths.words[start:stop], lengths.boosts[start:stop], _ = self._lengths_in(segment)
        lengths.boosts[findings.deleted] = np.nan
        count, words = lengths.totals()
        more, more_words = Lengths(lengths.words[filled:size], lengths.boosts[filled:size]).totals()
        lengths = lengths._replace(known_totals=(count + more, words + more_words))
        findings.roomy_lengths.append((lengths, size))
        return lengths._replace(words=lengths.words[:size], boosts=lengths.boosts[:size])

    def _lengths_in(self, segment: _Segment) -> Lengths:
        known, (identity, start, stop) = self._findings.segment_lengths, segment.extent
        if identity not in known:
            postings, found = segment.postings(), Occurrences()
            postings.read(terms.LENGTH, 0, found)
            known[identity] = Lengths.decoded(found, postings.weights(terms.LENGTH)[1], stop - start)
        return known[identity]


def _blank_lengths(size: int) -> Lengths:
    """Pages that are never written take no memory, so the room for later documents is free."""
    return Lengths(np.zeros(2 * size), np.empty(2 * size), (0, 0))


# Both go by field. Findings last as long as the storage of their index, and a source as long as its searcher.
_LATEST_FINDINGS: WeakKeyDictionary[Any, dict[str, _Findings]] = WeakKeyDictionary()
_SOURCES: WeakKeyDictionary[Any, dict[str, IndexSource]] = WeakKeyDictionary()


def index_source(searcher: Any, fieldname: str) -> IndexSource:
    """Returns the source of a searcher's whole index."""
    searcher = searcher.get_parent()
    sources = _SOURCES.setdefault(searcher, {})
    if fieldname not in sources:
        sources[fieldname] = _new_source(searcher.reader(), fieldname, searcher.schema[fieldname].language)
    return sources[fieldname]


def _new_source(reader: Any, fieldname: str, language: object) -> IndexSource:
    all_leaves = reader.leaf_readers()
    leaves = [(leaf, offset) for leaf, offset in all_leaves if (fieldname, terms.LENGTH) in leaf]
    segments = [_segment(leaf, offset, fieldname) for leaf, offset in leaves]
    deleted = [np.empty(0, np.int64), *(_deleted(leaf) + offset for leaf, offset in leaves if leaf.has_deletions())]
    findings = _Findings([each.extent for each in segments], reader.doc_count_all(), np.concatenate(deleted), language)
    if all_leaves and (storage := _index_storage(all_leaves[0][0])) is not None:
        latest = _LATEST_FINDINGS.setdefault(storage, {})
        findings = latest[fieldname] = findings.following(latest[fieldname]) if fieldname in latest else findings
    return IndexSource(segments, findings)


def _segment(leaf: Any, offset: int, fieldname: str) -> _Segment:
    numbers = offset, offset + leaf.doc_count_all()
    if (opened := open_segment_of(leaf)) is not None:
        return _Segment(_Extent(opened.contents.segment, *numbers), partial(opened.postings, fieldname), False)
    return _Segment(_Extent(_pickled_identity(leaf), *numbers), partial(PickledPostings, leaf, fieldname), True)


def _pickled_identity(leaf: Any) -> Hashable:
    """Whoosh draws a segment's name from a generator that programs may seed, so the name alone may come twice."""
    storage, segment = _index_storage(leaf), leaf.segment()
    if storage is None or segment is None:
        return object()
    name = segment.make_filename(segment.COMPOUND_EXT)
    try:
        stamp = hash(storage.files[name]) if isinstance(storage, RamStorage) else storage.file_modified(name)
        return name, storage.file_length(name), stamp
    except (OSError, KeyError, NotImplementedError):  # It has been merged away, or the storage cannot tell.
        return object()


def _index_storage(leaf: Any) -> Any:
    """Returns the storage that holds a segment's one file; None for one of several files, or one still in memory."""
    return getattr(leaf.storage(), "b", None)


def _deleted(leaf: Any) -> np.ndarray:
    """Some readers, such as a wrapped one, have no segment to ask."""
    segment = leaf.segment()
    numbers = segment.deleted_docs() if segment else filter(leaf.is_deleted, range(leaf.doc_count_all()))
    return np.fromiter(numbers, np.int64)
