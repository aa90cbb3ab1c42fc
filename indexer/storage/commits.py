"""Reads and writes commits. A commit is Whoosh's table of contents plus a checksum, and is stored in two copies."""

import json
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from whoosh.codec.whoosh3 import W3Segment
from whoosh.fields import Schema
from whoosh.filedb.filestore import FileStorage, RamStorage
from whoosh.index import TOC
from whoosh.reading import SegmentReader

from indexer.segments.segment_file import INDEX_NAME
from indexer.storage.folder import durable_file, generations, numbered, require_index
from morph_analyzer.errors import DamagedIndex, InputError

# A trailer that Whoosh never reads: the size of our JSON notes, a CRC-32 of all that precedes, and a magic number.
_SEAL = struct.Struct("!II4s")
_MARK = b"WLat"


@dataclass
class Commit:
    generation: int
    schema: Schema
    segments: list[W3Segment] = field(default_factory=list)
    # The dates of files that were saved again while documents from them stayed the same, by path.
    dates: dict[str, str] = field(default_factory=dict)
    # The names of the damaged commit files that were skipped to reach this one.
    passed_over: list[str] = field(default_factory=list)


def write_commit(folder: Path, commit: Commit) -> None:
    memory = RamStorage()
    TOC(commit.schema, commit.segments, commit.generation).write(memory, INDEX_NAME)
    notes = json.dumps({"dates": commit.dates}, ensure_ascii=False).encode()
    content = memory.files[numbered(folder, commit.generation, "toc").name] + notes
    for kind in ("toc", "spare"):
        with durable_file(numbered(folder, commit.generation, kind)) as file:
            file.write(content + _SEAL.pack(len(notes), zlib.crc32(content), _MARK))


def read_commit(folder: Path) -> Commit:
    """Returns the newest commit that has an undamaged copy."""
    require_index(folder)
    tried = None
    # A writer may replace the files between our listing and our reading them.
    while (listed := generations(folder, "toc|spare")) != tried:
        damaged: list[str] = []
        for generation in listed:
            for kind in ("toc", "spare"):
                if commit := _read_copy(folder, generation, kind):
                    commit.passed_over = damaged
                    return commit
                if kind == "toc" or numbered(folder, generation, kind).exists():
                    damaged.append(numbered(folder, generation, kind).name)
        tried = listed
    raise DamagedIndex(f"the index in {folder} has lost its table of contents; index the sources into a new folder")


def damaged_copies(folder: Path, commit: Commit) -> list[str]:
    """Returns the names of the damaged commit files: those skipped to reach this commit, and its spare copy if bad."""
    spare = numbered(folder, commit.generation, "spare")
    is_bad = spare.exists() and not _read_copy(folder, commit.generation, "spare")
    return commit.passed_over + [spare.name] * is_bad


def _read_copy(folder: Path, generation: int, kind: str) -> Commit | None:
    # Whoosh's own writer leaves neither a seal nor a spare.
    is_ours = numbered(folder, generation, "spare").exists()
    try:
        content = numbered(folder, generation, kind).read_bytes()
    except FileNotFoundError:
        return None
    notes = {}
    if is_ours or content.endswith(_MARK):
        content, seal = content[: -_SEAL.size], content[-_SEAL.size :].rjust(_SEAL.size)
        notes_size, checksum, mark = _SEAL.unpack(seal)
        if (checksum, mark) != (zlib.crc32(content), _MARK):
            return None
        notes = json.loads(content[-notes_size:])
    memory = RamStorage()
    memory.files[numbered(folder, generation, "toc").name] = content
    try:
        toc = TOC.read(memory, INDEX_NAME, generation)
    except Exception as error:  # Unpickling damaged bytes can raise anything.
        if notes or isinstance(error, InputError):
            raise
        return None
    return Commit(generation, toc.schema, toc.segments, notes.get("dates", {}))


def segment_path(folder: Path, segment: W3Segment) -> Path:
    return folder / segment.make_filename(segment.COMPOUND_EXT)


def open_segment(folder: Path, commit: Commit, segment: W3Segment) -> SegmentReader:
    # With memory maps, Whoosh copies most of the segment as it opens it.
    storage = FileStorage(str(folder), supports_mmap=False, readonly=True)
    return SegmentReader(storage, commit.schema, segment, generation=commit.generation)


def file_checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum


def segment_damage(folder: Path, segment: W3Segment) -> str | None:
    """Says whether the segment's file is missing or damaged, or returns None. The stock writer's have no checksum."""
    path = segment_path(folder, segment)
    try:
        checksum = file_checksum(path)
    except FileNotFoundError:
        return f"{path.name} is missing"
    return None if checksum == getattr(segment, "checksum", checksum) else f"{path.name} is damaged"


def require_sound(folder: Path, segments: list[W3Segment]) -> None:
    for segment in segments:
        if damage := segment_damage(folder, segment):
            raise DamagedIndex(f"in {folder}, {damage}; run `whoosh-lattice check --repair`, then index again")


@contextmanager
def explaining_damage(folder: Path, commit: Commit) -> Iterator[None]:
    """Turns any exception into DamagedIndex if a segment fails its checksum. Whoosh has no error for damage."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        if read_commit(folder).generation == commit.generation:
            require_sound(folder, commit.segments)
        raise
