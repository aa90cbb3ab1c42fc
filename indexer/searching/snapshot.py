"""One commit of an index, open for reading."""

import datetime
import weakref
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, closing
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
from indexer.searching.base_snapshot import BaseSnapshot, Page, Shown
from indexer.searching.named_columns import ValueQuery
from indexer.searching.ordering import Sorting, ordered
from indexer.searching.results import Info
from indexer.searching.segment_columns import Leaf, SegmentColumns
from indexer.searching.views import BARRIER, View, is_view
from indexer.sentence_tables import read_title_and_text
from indexer.storage.commits import read_commit
from indexer.storage.file_table import read_file_table
from indexer.storage.folder import file_statuses, generations, numbered
from indexer.storage.segment_files import explaining_damage, open_segment, segment_path
from morph_analyzer.search import completion
from morph_analyzer.search.ranking.bm25 import Scores
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import Node, StoreQuery
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.whoosh import complete
from morph_analyzer.whoosh.compat.private import in_commit
from morph_analyzer.whoosh.queries.collection import SearcherCollection

Mark = tuple[int, ...] | None


class _OpenSegment(NamedTuple):
    """What all the snapshots that have a segment share. The reader's deletions are those of the first of them."""

    reader: SegmentReader
    table: Table


class Snapshot(BaseSnapshot):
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
        self.schema, self.dates = commit.schema, commit.dates
        self._collection = _Collection(self.searcher, self._leaves, commit.dates)
        self.columns = self._collection.columns

    @property
    def collection(self) -> "_Collection":
        return self._collection

    @cached_property
    def has_rows(self) -> bool:
        return any(("text", BARRIER) in reader for reader in self._readers)

    def scores(self, query: Node, allowed: np.ndarray | None) -> Scores:
        found = self._collection.scores(query)
        return found if allowed is None else found.where(np.flatnonzero(allowed[found.documents]))

    def page(
        self, query: Node, allowed: np.ndarray | None, sorting: Sorting | None, offset: int, limit: int | None
    ) -> Page:
        found = self.scores(query, allowed)
        return Page(ordered(found, sorting, offset, limit), found, found.documents, len(found.documents))

    def completions(self, fieldname: str, prefix: str, limit: int) -> list[str]:
        if fieldname == "text":
            return completion.complete(self.text, prefix, limit, self._indexed_text)
        return complete(self.searcher, fieldname, prefix, limit)

    def info(self) -> Info:
        commit, files = self.commit, read_file_table(self._folder) or {}
        statuses = dict(file_statuses(self._folder))
        committed = max((status.st_mtime for name, status in statuses.items() if name.endswith(".toc")), default=0)
        return Info(
            documents=sum(segment.doc_count() for segment in commit.segments),
            deleted=sum(segment.deleted_count() for segment in commit.segments),
            segments=len(commit.segments),
            bytes=sum(status.st_size for status in statuses.values()),
            committed=datetime.datetime.fromtimestamp(committed).isoformat(timespec="seconds"),
            sources=sorted({source for known in files.values() for source in known.sources}),
            field_options=commit.schema["text"].options,
            is_outdated=commit.schema["text"].is_outdated,
        )

    def explaining_damage(self) -> AbstractContextManager[None]:
        return explaining_damage(self._folder, self.commit)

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

    def shown(self, number: int) -> Shown:
        reader, number = self._locate(number)
        return read_card(reader, number), *read_title_and_text(reader, number)

    def close(self, others: Iterable["Snapshot"]) -> None:
        """Closes the segments that none of the other snapshots shares."""
        shared = {segment.table for other in others for segment in other._segments.values()}
        for reader, table in self._segments.values():
            if table not in shared:
                reader.close()

    def _indexed_text(self, number: int) -> Iterator[DividedText]:
        """Yields a document's text; and then, for positions in `text` that lie beyond it, all the cells of a row."""
        title, text = read_title_and_text(*self._locate(number))
        yield text
        if (card := self.card(number)).layout:
            yield DividedText(card.indexed_text(title, self.searcher.stored_fields(number).get("text", "")))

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
    def __init__(self, searcher: Searcher, leaves: list[Leaf], dates: Mapping[str, str]) -> None:
        super().__init__(searcher)
        # A weak reference, so that an old snapshot is freed at once, with its caches.
        collection = weakref.proxy(self)
        self._leaves, self.columns = leaves, SegmentColumns(leaves, dates, lambda: collection.text.source)

    @cached_property
    def text(self) -> Field:
        field = self.field("text")
        assert field is not None
        return field

    def field(self, name: str) -> Field | None:
        return self.text._replace(source=View(self.text.source, name)) if is_view(name) else super().field(name)

    def store_scores(self, node: StoreQuery) -> Scores:
        if isinstance(node.query, ValueQuery):
            return Scores.sure(np.flatnonzero(node.query.selection(self.columns)), 0.0)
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
