"""Opens the segments of a commit, and tells which of their files are damaged."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path

from whoosh.codec.base import Segment
from whoosh.filedb.filestore import FileStorage
from whoosh.reading import SegmentReader

from indexer.storage.commits import Commit, read_commit
from morph_analyzer.errors import DamagedIndex, InputError
from morph_analyzer.whoosh.codec.guarded import open_guarded
from morph_analyzer.whoosh.codec.segment import LatticeSegment


def segment_path(folder: Path, segment: Segment) -> Path:
    return folder / segment.make_filename(segment.COMPOUND_EXT)


def open_segment(folder: Path, commit: Commit, segment: Segment) -> SegmentReader:
    """Returns a reader that threads may share. One of format 2 checks each page as it first reads it."""
    if isinstance(segment, LatticeSegment):
        return SegmentReader(_storage(folder), commit.schema, segment, commit.generation)
    if hasattr(segment, "checksum"):
        # Format 1 has only a checksum of the whole file, so each process reads all of that once.
        path = segment_path(folder, segment)
        status = path.stat()
        if _known_checksum(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns) != segment.checksum:
            raise _repair_needed(folder, f"{path.name} is damaged")
    return open_guarded(_storage(folder), commit.schema, segment, commit.generation)


def segment_damage(folder: Path, segment: Segment) -> str | None:
    """Says whether the segment's file is missing or damaged, or returns None. The stock writer's have no checksum."""
    path = segment_path(folder, segment)
    try:
        if isinstance(segment, LatticeSegment):
            with closing(segment.open_compound_file(_storage(folder))) as opened:
                opened.verify()
        elif segment.is_compound() and (checksum := _checksum(path)) != getattr(segment, "checksum", checksum):
            raise DamagedIndex
    except FileNotFoundError:
        return f"{path.name} is missing"
    except DamagedIndex:
        return f"{path.name} is damaged"
    return None


def require_sound(folder: Path, segments: Iterable[Segment]) -> None:
    for segment in segments:
        if damage := segment_damage(folder, segment):
            raise _repair_needed(folder, damage)


@contextmanager
def explaining_damage(folder: Path, commit: Commit) -> Iterator[None]:
    """After a failure, names any damaged segment and the cure. Whoosh's own readers have no error for damage."""
    try:
        yield
    except Exception as error:
        is_users_mistake = isinstance(error, InputError) and not isinstance(error, DamagedIndex)
        if not is_users_mistake and read_commit(folder).generation == commit.generation:
            require_sound(folder, commit.segments)
        raise


def _repair_needed(folder: Path, damage: str) -> DamagedIndex:
    return DamagedIndex(f"in {folder}, {damage}; run `whoosh-lattice check --repair`, then index again")


def _storage(folder: Path) -> FileStorage:
    return FileStorage(str(folder), readonly=True)


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum


@lru_cache(maxsize=256)
def _known_checksum(path: Path, *status: int) -> int:
    return _checksum(path)
