"""Changing an index. Nothing shows to readers, or outlives a crash, until `commit`."""

import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from whoosh.codec.whoosh3 import W3Segment
from whoosh.fields import Schema
from whoosh.util.filelock import FileLock

from indexer.segments.merging import Mapper, merge_segments
from indexer.segments.segment_file import INDEX_NAME, new_segment
from indexer.storage import commits
from indexer.storage.commits import Commit, segment_path
from indexer.storage.file_table import KnownFile, newest_file_table, write_file_table
from indexer.storage.folder import LOCK, durable_file, generations, is_vacant, mark_as_index, numbered, require_index
from morph_analyzer.errors import InputError

MergePolicy = Callable[[Sequence[int], Sequence[float]], slice | None]

_OUR_FILE = re.compile(rf"(_{INDEX_NAME}_[0-9]+\.(toc|spare|files)|{INDEX_NAME}_[0-9a-z]{{16}}\.seg)(\.part)?")


class Writer:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.state = commits.read_commit(folder)
        self.has_new_segments = False

    def adopt(self, segment: W3Segment, content: bytes) -> None:
        """Writes a finished segment to the folder, and adds it to the next commit."""
        segment.checksum = zlib.crc32(content)
        with durable_file(segment_path(self.folder, segment)) as file:
            file.write(content)
        self.state.segments.append(segment)
        self.has_new_segments = True

    def commit(self, files: dict[str, KnownFile] | None = None) -> None:
        state = self.state
        state.generation = generations(self.folder, "toc|spare")[0] + 1
        state.segments = [segment for segment in state.segments if segment.doc_count()]
        state.passed_over = []
        self.has_new_segments = False
        if files is not None:
            write_file_table(self.folder, state.generation, files)
        commits.write_commit(self.folder, state)
        _remove_leftovers(self.folder)

    def merge(self, policy: MergePolicy, map_: Mapper = map) -> None:
        """Commits each merge that the policy asks for."""
        while chosen := policy(
            [segment_path(self.folder, segment).stat().st_size for segment in self.state.segments],
            [segment.doc_count() / segment.doc_count_all() for segment in self.state.segments],
        ):
            self.state.segments[chosen] = [self._merged(self.state.segments[chosen], map_)]
            self.commit()

    def _merged(self, segments: list[W3Segment], map_: Mapper) -> W3Segment:
        commits.require_sound(self.folder, segments)  # Or the damage would get a good checksum.
        merged = new_segment(sum(segment.doc_count() for segment in segments))
        path = segment_path(self.folder, merged)
        with ExitStack() as stack, durable_file(path) as file:
            readers = [
                stack.enter_context(closing(commits.open_segment(self.folder, self.state, old))) for old in segments
            ]
            merge_segments(self.state.schema, readers, merged, file, map_)
        merged.checksum = commits.file_checksum(path)
        return merged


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
                with commits.explaining_damage(folder, writer.state):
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
    }
    for path in list(folder.iterdir()):
        if _OUR_FILE.fullmatch(path.name) and path not in needed:
            with suppress(OSError):  # On Windows a reader may have it open; the next writer tries again.
                path.unlink()
