"""One commit of an index, open for reading."""

import os
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from whoosh.reading import EmptyReader, MultiReader, SegmentReader
from whoosh.searching import Searcher

from indexer.document import Document
from indexer.schema import Card, read_card, read_document
from indexer.searching.columns import Columns
from indexer.sentence_tables import read_title_and_text
from indexer.storage.commits import read_commit
from indexer.storage.folder import generations, numbered
from indexer.storage.segment_files import explaining_damage, open_segment
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.whoosh.queries.collection import SearcherCollection


class Snapshot:
    """The files of one commit. They stay open, so it does not matter if a writer removes them."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._process = folder, os.getpid()
        while True:
            self._mark = _commit_mark(folder)
            self.commit = read_commit(folder)
            try:
                readers = self._open_segments()
                break
            except FileNotFoundError:
                if self.is_current():
                    raise
        self._leaves: list[tuple[SegmentReader, int]] = []
        reader = EmptyReader(self.commit.schema)
        if readers:
            reader = MultiReader(readers, self.commit.generation) if len(readers) > 1 else readers[0]
            self._leaves = reader.leaf_readers()
        self.searcher = Searcher(reader)
        self.collection = SearcherCollection(self.searcher)

    def is_current(self) -> bool:
        """False after a commit; and after a fork, since processes that share an open file share its position."""
        return self._process == os.getpid() and self._mark == _commit_mark(self._folder)

    @cached_property
    def columns(self) -> Columns:
        return Columns(self._leaves, self.searcher.doc_count_all(), self.commit.dates)

    def number_of(self, id_: str) -> int | None:
        term = id_.encode("utf-8", "surrogatepass")
        for reader, base in self._leaves:
            if ("id", term) in reader and (postings := reader.postings("id", term)).is_active():
                return base + postings.id()
        return None

    def document(self, number: int) -> Document:
        return read_document(*self._locate(number), self.commit.dates)

    def shown(self, number: int) -> tuple[Card, str, DividedText]:
        """Returns what a hit is made of: the card, the title, and the text, of which little may have been read."""
        reader, number = self._locate(number)
        return read_card(reader, number), *read_title_and_text(reader, number)

    def _locate(self, number: int) -> tuple[SegmentReader, int]:
        reader, base = next(leaf for leaf in reversed(self._leaves) if leaf[1] <= number)
        return reader, number - base

    def _open_segments(self) -> list[SegmentReader]:
        with explaining_damage(self._folder, self.commit), ExitStack() as opened:
            readers = [
                opened.enter_context(closing(open_segment(self._folder, self.commit, segment)))
                for segment in self.commit.segments
            ]
            opened.pop_all()
        return readers


def _commit_mark(folder: Path) -> tuple[int, ...] | None:
    """Returns a cheap value that changes with every commit, also if the index is made anew in the same folder."""
    try:
        newest = generations(folder, "toc")[0]
        status = numbered(folder, newest, "toc").stat()
    except (OSError, IndexError):
        return None
    return newest, status.st_ino, status.st_mtime_ns, status.st_size
