"""The files of an index folder, and the marker that says which format they have."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from morph_analyzer.errors import InputError
from morph_analyzer.whoosh.writing.durable import UNFINISHED, durable_file, sync_folder

Location = str | os.PathLike[str]

FORMAT = 2
INDEX_NAME = "MAIN"
MARKER = "whoosh-lattice.json"
LOCK = f"{INDEX_NAME}_WRITELOCK"
_HARMLESS = {LOCK, MARKER + UNFINISHED, ".DS_Store", ".gitignore", ".gitkeep", "Thumbs.db", "lost+found"}


def numbered(folder: Path, generation: int, kind: str) -> Path:
    """Returns the path of a commit's file. `kind` is "toc", "spare" (a copy of that) or "files" (the source files)."""
    return folder / f"_{INDEX_NAME}_{generation}.{kind}"


def generations(folder: Path, kinds: str) -> list[int]:
    """Returns the numbers of the commits that have a file of these kinds, such as "toc|spare", newest first."""
    pattern = re.compile(rf"_{INDEX_NAME}_([0-9]+)\.(?:{kinds})")
    # Every search asks, and making a Path of each name would take longer than the listing.
    names = os.listdir(folder)  # noqa: PTH208
    return sorted({int(match[1]) for name in names if (match := pattern.fullmatch(name))}, reverse=True)


def file_statuses(folder: Path) -> Iterator[tuple[str, os.stat_result]]:
    for path in folder.iterdir():
        with suppress(FileNotFoundError):  # A writer may be at work.
            yield path.name, path.stat()


def is_vacant(folder: Path) -> bool:
    """Whether an index may be made here: nothing is there, or a first run died before it stored anything."""
    if not folder.is_dir():
        return not os.path.lexists(folder)
    names = {path.name for path in folder.iterdir()} - _HARMLESS
    if MARKER in names:
        return not any(name.endswith((".toc", ".spare", ".seg")) for name in names)
    return not names


def require_index(folder: Path) -> int:
    """Returns the format that the folder's marker states: the newest that any of its segments has had."""
    if is_vacant(folder):
        raise InputError(f"there is no index in {folder}; make one with `whoosh-lattice index SOURCE --index {folder}`")
    if not (folder / MARKER).is_file():
        raise InputError(f"{folder} is not a whoosh-lattice index, and is left as it is; name an index or a new folder")
    try:
        format_ = json.loads((folder / MARKER).read_bytes())["format"]
        is_newer = format_ > FORMAT
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{folder / MARKER} is damaged; restore it from a backup or another index") from None
    if is_newer:
        raise InputError(f"the index in {folder} was made by a newer whoosh-lattice; upgrade to open it")
    return format_


def mark_as_index(folder: Path) -> None:
    with durable_file(folder / MARKER) as file:
        file.write(json.dumps({"format": FORMAT}).encode() + b"\n")
    sync_folder(folder.absolute().parent)
