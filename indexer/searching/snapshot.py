"""One commit of an index, open for reading."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from whoosh.codec.base import Segment
from whoosh.reading import EmptyReader, MultiReader, SegmentReader
from whoosh.searching import Searcher

from indexer.columns.table import Table
from indexer.document import Document
from indexer.schema import Card, read_card, read_document
from indexer.searching.columns import Columns, Leaf
from indexer.searching.named_columns import IndexFields, ValueQuery
from indexer.searching.views import BARRIER, View, is_view
from indexer.sentence_tables import read_title_and_text
from indexer.storage.commits import read_commit
from indexer.storage.folder import generations, numbered
from indexer.storage.segment_files import explaining_damage, open_segment, segment_path
from morph_analyzer.search.ranking.bm25 import Scores
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import StoreQuery
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.whoosh.compat.private import in_commit
from morph_analyzer.whoosh.queries.collection import SearcherCollection

Mark = tuple[int, ...] | None
Shown = tuple[Card, str, DividedText]


class _OpenSegment(NamedTuple):
    """What all the snapshots that have a segment share. The reader's deletions are those of the first of them."""

    reader: SegmentReader
    table: Table


class Snapshot:
    """The files of one commit. They stay open, so it does not matter if a writer removes them. Threads may share it.

    It takes over from an `earlier` snapshot the segments that both have, with all that has been read from them.
    """

    def __init__(self, folder: Path, earlier: "Snapshot | None" = None) -> None:
        self._folder = folder
        while True:
            self._mark = _commit_mark(folder)
            self.commit = commit = read_commit(folder)
            try:
                self._segments: dict[tuple[str, Mark], _OpenSegment] = self._open(earlier._segments if earlier else {})
                break
            except FileNotFoundError:
                if self.is_current():
                    raise
        self._readers: list[SegmentReader] = []
        self._leaves: list[Leaf] = []
        size = 0
        for (reader, table), segment in zip(self._segments.values(), commit.segments, strict=True):
            self._readers.append(in_commit(reader, commit.schema, segment, commit.generation))
            self._leaves.append(Leaf(table, size, np.sort(np.fromiter(segment.deleted_docs(), np.int64))))
            size += table.size
        whole = self._readers[0] if self._readers else EmptyReader(commit.schema)
        self.searcher = Searcher(MultiReader(self._readers, commit.generation) if len(self._readers) > 1 else whole)
        self.columns = Columns(self._leaves, commit.dates)
        self.collection = _Collection(self.searcher, self._leaves, self.columns)

    @property
    def text(self) -> Field:
        return self.collection.text

    @cached_property
    def has_rows(self) -> bool:
        """Whether any document was indexed with its columns. If none was, a search need not look at those."""
        return any(("text", BARRIER) in reader for reader in self._readers)

    @cached_property
    def fields(self) -> IndexFields:
        return IndexFields(self.commit.schema, self.columns, self.has_rows)

    def is_current(self) -> bool:
        return self._mark == _commit_mark(self._folder)

    def number_of(self, id_: str) -> int | None:
        term = id_.encode("utf-8", "surrogatepass")
        for reader, leaf in zip(self._readers, self._leaves, strict=True):
            if ("id", term) in reader and (postings := reader.postings("id", term)).is_active():
                return leaf.base + postings.id()
        return None

    def document(self, number: int) -> Document:
        return read_document(*self._locate(number), self.commit.dates)

    def card(self, number: int) -> Card:
        return read_card(*self._locate(number))

    def indexed_text(self, number: int) -> Iterator[DividedText]:
        """Yields a document's text; and then, for positions in `text` that lie beyond it, all the cells of a row."""
        title, text = read_title_and_text(*self._locate(number))
        yield text
        if (card := self.card(number)).layout:
            yield DividedText(card.indexed_text(title, self.searcher.stored_fields(number).get("text", "")))

    def shown(self, number: int) -> Shown:
        """Returns what a hit is made of: the card, the title, and the text, of which little may have been read."""
        reader, number = self._locate(number)
        return read_card(reader, number), *read_title_and_text(reader, number)

    def close(self, others: Iterable["Snapshot"]) -> None:
        """Closes the segments that none of the other snapshots shares."""
        shared = {segment.table for other in others for segment in other._segments.values()}
        for reader, table in self._segments.values():
            if table not in shared:
                reader.close()

    def _locate(self, number: int) -> tuple[SegmentReader, int]:
        place = bisect_right(self._leaves, number, key=lambda leaf: leaf.base) - 1
        return self._readers[place], number - self._leaves[place].base

    def _open(self, known: dict[tuple[str, Mark], _OpenSegment]) -> dict[tuple[str, Mark], _OpenSegment]:
        segments = {}
        with explaining_damage(self._folder, self.commit), ExitStack() as opened:
            for segment in self.commit.segments:
                if (identity := self._identity(segment)) in known:
                    segments[identity] = known[identity]
                else:
                    reader = opened.enter_context(closing(open_segment(self._folder, self.commit, segment)))
                    segments[identity] = _OpenSegment(reader, Table(reader))
            opened.pop_all()
        return segments

    def _identity(self, segment: Segment) -> tuple[str, Mark]:
        """The name is not enough: a file may have been restored from a backup."""
        return segment.segment_id(), _file_mark(segment_path(self._folder, segment))


class _Collection(SearcherCollection):
    def __init__(self, searcher: Searcher, leaves: list[Leaf], columns: Columns) -> None:
        super().__init__(searcher)
        self._leaves, self._columns = leaves, columns

    @cached_property
    def text(self) -> Field:
        field = self.field("text")
        assert field is not None
        return field

    def field(self, name: str) -> Field | None:
        return self.text._replace(source=View(self.text.source, name)) if is_view(name) else super().field(name)

    def store_scores(self, node: StoreQuery) -> Scores:
        if isinstance(node.query, ValueQuery):
            return Scores.sure(node.query.documents(self._columns, self.text.source, self.size), 0.0)
        return super().store_scores(node)

    def documents(self) -> np.ndarray:
        return np.flatnonzero(np.concatenate([np.empty(0, bool), *(leaf.live() for leaf in self._leaves)]))


def _commit_mark(folder: Path) -> Mark:
    """Returns a cheap value that changes with every commit, also if the index is made anew in the same folder."""
    try:
        newest = generations(folder, "toc")[0]
    except (OSError, IndexError):
        return None
    return (mark := _file_mark(numbered(folder, newest, "toc"))) and (newest, *mark)


def _file_mark(path: Path) -> Mark:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
