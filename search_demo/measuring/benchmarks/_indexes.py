"""Building indexes for the sections, and what that costs."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from whoosh.fields import ID, TEXT, FieldType, Schema
from whoosh.index import FileIndex, create_in

from corpora import Document
from morph_analyzer.errors import InputError
from search_demo.measuring import peers

LATTICE_WRITER = "LatticeField, LatticeWriter"
STOCK_WRITER = "LatticeField, stock writer"
COMMAND = [sys.executable, "-m", "search_demo"]
# A child's peak memory starts at its parent's, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def command_cost(*arguments: object) -> Cost:
    done = subprocess.run([sys.executable, "-c", _MEASURE, *COMMAND, *map(str, arguments)], capture_output=True)
    if done.returncode:
        raise InputError(f"`{arguments[0]}` failed in the benchmark: {done.stderr.decode().splitlines()[0]}")
    seconds, peak = map(float, done.stdout.split())
    return Cost(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def save(path: Path, documents: Iterable[Document]) -> Path:
    return save_rows(path, (document._asdict() for document in documents))


def save_rows(path: Path, rows: Iterable[dict[str, Any]]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)
    return path


def mecab_fields() -> dict[str, FieldType]:
    """Returns the field of Whoosh with MeCab under that name, or nothing if MeCab is not installed."""
    found = peers.available(peers.TERM_MAKERS, ["MeCab"])
    return {f"Whoosh with {name}": TEXT(peers.whoosh_analyzer(terms), stored=True) for name, terms in found.items()}


def build_whoosh_index(
    folder: Path, documents: Iterable[Document], field: FieldType, open_writer: Callable[[Any], Any] = FileIndex.writer
) -> None:
    folder.mkdir()
    with open_writer(create_in(folder, Schema(id=ID(stored=True), title=field, text=field))) as writer:
        for document in documents:
            writer.add_document(id=document.id, title=document.title, text=document.text)


def count_characters(documents: Iterable[Document]) -> int:
    return sum(len(document.title) + len(document.text) for document in documents)


def disk_size(folder: Path) -> int:
    """Returns the bytes of a folder's files, without the holes of sparse ones such as Groonga's."""
    files = [path.stat() for path in folder.rglob("*") if path.is_file()]
    return sum(min(file.st_size, 512 * getattr(file, "st_blocks", file.st_size)) for file in files)
