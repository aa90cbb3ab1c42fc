"""The table of source files, by which unchanged ones are skipped. If it is lost, they are read but not reanalysed."""

import json
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from indexer.storage.folder import generations, numbered
from morph_analyzer.whoosh.writing.durable import durable_file


@dataclass
class KnownFile:
    sources: list[str] = field(default_factory=list)
    # Set once all the file is in the index: a digest of its size, its times and the options it was read with.
    stamp: str = ""
    documents: int = 0
    date: str = ""


def newest_file_table(folder: Path, generation: int) -> Path | None:
    """Returns the table in force at a commit. It may be older, since a table is written only when it changes."""
    return next((numbered(folder, own, "files") for own in generations(folder, "files") if own <= generation), None)


def read_file_table(folder: Path) -> dict[str, KnownFile] | None:
    """Returns the newest table, keyed by path, or None if it is damaged. Writers first delete any uncommitted table."""
    rows = {}
    while listed := generations(folder, "files"):
        path = numbered(folder, listed[0], "files")
        try:
            rows = json.loads(zlib.decompress(path.read_bytes()))
            break
        except (ValueError, zlib.error):
            return None
        except FileNotFoundError:
            if generations(folder, "files") == listed:  # Otherwise a writer has just replaced it.
                return None
    return {name: KnownFile(*row) for name, row in rows.items()}


def write_file_table(folder: Path, generation: int, files: dict[str, KnownFile]) -> None:
    rows = {name: [known.sources, known.stamp, known.documents, known.date] for name, known in files.items()}
    with durable_file(numbered(folder, generation, "files")) as file:
        file.write(zlib.compress(json.dumps(rows, ensure_ascii=False).encode(), 1))
