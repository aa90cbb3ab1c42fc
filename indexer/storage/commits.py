"""Reads and writes commits. A commit is Whoosh's table of contents plus a checksum, and is stored in two copies."""

import json
import struct
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from whoosh.codec.base import Segment
from whoosh.fields import Schema
from whoosh.index import TOC

from indexer.storage.contents import read_contents
from indexer.storage.folder import INDEX_NAME, generations, numbered, require_index
from morph_analyzer.errors import DamagedIndex, InputError
from morph_analyzer.whoosh.writing.durable import as_file, durable_file

# A trailer that Whoosh never reads: the size of our JSON notes, a CRC-32 of all that precedes, and a magic number.
_SEAL = struct.Struct("!II4s")
_MARK = b"WLat"


@dataclass
class Commit:
    generation: int
    schema: Schema
    segments: list[Segment] = field(default_factory=list)
    # The dates of files that were saved again while documents from them stayed the same, by path.
    dates: dict[str, str] = field(default_factory=dict)
    # The names of the damaged commit files that were skipped to reach this one.
    passed_over: list[str] = field(default_factory=list)
    # Whoosh's own writer stores no dates. After its commits they are in the spare copy of our last one.
    dates_file: Path | None = None


def write_commit(folder: Path, commit: Commit) -> None:
    _, contents = as_file(TOC(commit.schema, commit.segments, commit.generation), INDEX_NAME)
    notes = json.dumps({"dates": commit.dates}, ensure_ascii=False).encode()
    content = contents + notes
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
    notes = _sealed_notes(content)
    if notes is None and (is_ours or content.endswith(_MARK)):
        return None
    try:
        schema, segments = read_contents(content, generation)
    except Exception as error:  # Unpickling damaged bytes can raise anything.
        if isinstance(error, InputError) and not isinstance(error, DamagedIndex):
            raise
        if notes:  # It passed its checksum, so its other copy is no better.
            raise DamagedIndex(f"the table of contents in {folder} cannot be read; index into a new folder") from error
        return None
    dates_file = None
    if notes is None and (earlier := [own for own in generations(folder, "spare") if own < generation]):
        dates_file = numbered(folder, earlier[0], "spare")
        with suppress(FileNotFoundError):
            notes = _sealed_notes(dates_file.read_bytes())
    return Commit(generation, schema, segments, (notes or {}).get("dates", {}), dates_file=dates_file)


def _sealed_notes(sealed: bytes) -> dict[str, Any] | None:
    """Returns the notes at the end of a commit file, or None if it has no seal or fails its checksum."""
    content, seal = sealed[: -_SEAL.size], sealed[-_SEAL.size :].rjust(_SEAL.size)
    notes_size, checksum, mark = _SEAL.unpack(seal)
    return json.loads(content[-notes_size:]) if (checksum, mark) == (zlib.crc32(content), _MARK) else None
