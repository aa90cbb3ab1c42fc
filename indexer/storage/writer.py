"""Changing an index. Nothing shows to readers, or outlives a crash, until `commit`."""

import re
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from whoosh.codec.base import Segment
from whoosh.fields import Schema
from whoosh.filedb.filestore import FileStorage
from whoosh.reading import SegmentReader
from whoosh.util.filelock import FileLock

from indexer.base_writer import BaseWriter, Builder, Entry, Stored
from indexer.schema import Card, read_cards
from indexer.segments import build_segment, write_merged
from indexer.storage import commits
from indexer.storage.commits import Commit
from indexer.storage.file_table import KnownFile, newest_file_table, read_file_table, write_file_table
from indexer.storage.folder import (
    FORMAT,
    INDEX_NAME,
    LOCK,
    generations,
    is_vacant,
    mark_as_index,
    numbered,
    require_index,
)
from indexer.storage.segment_files import explaining_damage, open_segment, require_sound, segment_path
from morph_analyzer.errors import InputError
from morph_analyzer.whoosh.codec.segment import LatticeSegment
from morph_analyzer.whoosh.writing.builder import Built
from morph_analyzer.whoosh.writing.durable import durable_file
from morph_analyzer.whoosh.writing.merge_policy import next_full_merge, next_routine_merge, segment_bytes
from morph_analyzer.whoosh.writing.merger import Merger

_OUR_FILE = re.compile(rf"(_{INDEX_NAME}_[0-9]+\.(toc|spare|files)|{INDEX_NAME}_[0-9a-z]{{16}}\.seg)(\.part)?")


class Writer(BaseWriter):
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.state = commits.read_commit(folder)

    @property
    def schema(self) -> Schema:
        return self.state.schema

    @property
    def dates(self) -> dict[str, str]:
        return self.state.dates

    def known_files(self) -> dict[str, KnownFile]:
        return read_file_table(self.folder) or {}

    def entries(self) -> Iterator[tuple[str, Entry, Collection[str]]]:
        for segment, _, number, card in self._live_cards(self.state):
            yield card.id, Entry(sys.intern(card.path), card.digest, segment, number), card.columns

    def next_builder(self) -> Builder:
        return build_segment

    def adopt(self, built: Built) -> None:
        """Writes a finished segment to the folder, and adds it to the next commit."""
        segment, content = built
        with durable_file(segment_path(self.folder, segment)) as file:
            file.write(content)
        self.state.segments.append(segment)
        self.has_new_documents = True

    def start_over(self, schema: Schema) -> Iterator[Stored]:
        old, self.state = self.state, Commit(self.state.generation, schema)
        return self._stored(old)

    def count(self) -> int:
        return sum(segment.doc_count() for segment in self.state.segments)

    def require_sound(self) -> None:
        require_sound(self.folder, self.state.segments)

    def commit(self, files: dict[str, KnownFile] | None = None) -> None:
        state = self.state
        state.generation = generations(self.folder, "toc|spare")[0] + 1
        state.segments = [segment for segment in state.segments if segment.doc_count()]
        state.passed_over = []
        self.has_new_documents = False
        if require_index(self.folder) < FORMAT and any(isinstance(each, LatticeSegment) for each in state.segments):
            mark_as_index(self.folder)  # Before the commit, so that no older release ever tries to read it.
        if files is not None:
            write_file_table(self.folder, state.generation, files)
        commits.write_commit(self.folder, state)
        _remove_leftovers(self.folder)

    def merge(self, is_full: bool = False) -> None:
        """Each merge is a commit. A full one also converts any segment of an older format."""
        storage, policy = FileStorage(str(self.folder)), next_full_merge if is_full else next_routine_merge
        while chosen := policy(
            [segment_bytes(storage, segment) for segment in self.state.segments],
            [segment.doc_count() / segment.doc_count_all() for segment in self.state.segments],
        ):
            self._merge_run(chosen)
        for number, segment in enumerate(list(self.state.segments) if is_full else ()):
            if not isinstance(segment, LatticeSegment):
                self._merge_run(slice(number, number + 1))

    def _live_cards(self, commit: Commit) -> Iterator[tuple[Segment, SegmentReader, int, Card]]:
        for segment in commit.segments:
            with closing(open_segment(self.folder, commit, segment)) as reader:
                for number, card in read_cards(reader):
                    if not segment.is_deleted(number):
                        yield segment, reader, number, card

    def _stored(self, commit: Commit) -> Iterator[Stored]:
        for _, reader, number, card in self._live_cards(commit):
            stored, date = reader.stored_fields(number), commit.dates.get(card.path, card.date)
            yield card._replace(date=date), stored.get("title", ""), stored.get("text", "")

    def _merge_run(self, chosen: slice) -> None:
        """Commits one segment of the newest format in place of these neighbours."""
        self.state.segments[chosen] = [self._merged(self.state.segments[chosen])]
        self.commit()

    def _merged(self, segments: list[Segment]) -> LatticeSegment:
        require_sound(self.folder, segments)  # Or the damage would get a good checksum.
        with ExitStack() as stack:
            readers = [stack.enter_context(closing(open_segment(self.folder, self.state, old))) for old in segments]
            merger = Merger(self.state.schema, INDEX_NAME, readers)
            with durable_file(segment_path(self.folder, merger.segment)) as file:
                write_merged(merger, file)
        return merger.segment


@contextmanager
def writing(folder: Path, new_schema: Callable[[], Schema] | None = None) -> Iterator[Writer]:
    """Yields a Writer while holding Whoosh's write lock. With `new_schema`, creates the index if there is none."""
    try:
        schema = new_schema() if new_schema and is_vacant(folder) else None
        if schema is None:
            require_index(folder)
        folder.mkdir(parents=True, exist_ok=True)
        with _locked(folder):
            if schema is not None and is_vacant(folder):
                mark_as_index(folder)
                commits.write_commit(folder, Commit(0, schema))
            writer = Writer(folder)
            _remove_leftovers(folder)
            try:
                with explaining_damage(folder, writer.state):
                    if writer.state.passed_over:
                        writer.commit()
                    yield writer
            finally:
                _remove_leftovers(folder)
    except BrokenPipeError:
        raise
    except OSError as error:
        cure = "mend that and run this again; what was committed is safe"
        raise InputError(f"cannot write the index in {folder}: {error.strerror or error}; {cure}") from error


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    lock = FileLock(str(folder / LOCK))
    if not lock.acquire():
        raise InputError(f"the index in {folder} is locked: another writer is at work; run this again when it is done")
    try:
        yield
    finally:
        lock.release()


def _remove_leftovers(folder: Path) -> None:
    """Deletes the files that the last commit does not need. It rereads that commit: Ctrl-C can leave ours stale."""
    commit = commits.read_commit(folder)
    needed = {
        *(segment_path(folder, segment) for segment in commit.segments),
        *(numbered(folder, commit.generation, kind) for kind in ("toc", "spare")),
        newest_file_table(folder, commit.generation),
        commit.dates_file,
    }
    for path in list(folder.iterdir()):
        if _OUR_FILE.fullmatch(path.name) and path not in needed:
            with suppress(OSError):  # On Windows a reader may have it open; the next writer tries again.
                path.unlink()
