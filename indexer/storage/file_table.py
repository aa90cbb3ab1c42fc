"""What the index knows of the files it has read. Losing it costs one reading of each, and no analysis."""

import json
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from indexer.storage.folder import durable_file, generations, numbered


@dataclass
class KnownFile:
    sources: list[str] = field(default_factory=list)
    # Set once all the file is in the index: a digest of its size, its times and the options it was read with.
    stamp: str = ""
    documents: int = 0
    date: str = ""


def newest_file_table(folder: Path, generation: int) -> Path | None:
    """A commit that changes no file's entry writes no table."""
    return next((numbered(folder, own, "files") for own in generations(folder, "files") if own <= generation), None)


def read_file_table(folder: Path) -> dict[str, KnownFile] | None:
    """The newest, by path; None if it is damaged. A writer first removes any that was never committed."""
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
