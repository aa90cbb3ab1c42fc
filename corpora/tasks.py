"""Reading the catalogue's sets from a user's folder, and checking them against the counts of our copy."""

import hashlib
import json
import lzma
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from corpora.catalogue import Corpus, find_corpus
from corpora.formats import read_sentences
from corpora.sentence import CorpusError


def read_alignment(folder: Path, name: str, split: str) -> list[dict[str, Any]]:
    """Examples with a "summary", its "candidates", and "gold", the positions of the right ones."""
    find_corpus(name).require(folder)
    return list(_records(folder / "tasks" / "alignment" / name / f"{split}.jsonl.xz"))


def read_classification(folder: Path, name: str, split: str) -> tuple[list[str], list[str]]:
    """The distinct texts of a split, and the label that each has where it first occurs.

    The makers give no split. A text is dev if its SHA-256 starts with a byte under 64, which takes a quarter.
    """
    path = folder / "tasks" / "classification" / f"{name}.jsonl.xz"
    if not path.is_file():
        find_corpus(name).require(folder)
    label_of: dict[str, str] = {}
    for record in _records(path):
        text, label = record.get("text"), record.get("label")
        if not isinstance(text, str) or not isinstance(label, str):
            raise CorpusError(f'{path}: a record lacks its "text" or "label"; get the set again')
        if (hashlib.sha256(text.encode(errors="replace")).digest()[0] < 64) == (split == "dev"):
            label_of.setdefault(text, label)
    return list(label_of), list(label_of.values())


def check_counts(corpus: Corpus, folder: Path) -> None:
    """Raises CorpusError unless every file of the set has the number of records that the catalogue gives."""
    corpus.require(folder)
    for file, expected in corpus.files.items():
        found = _count(folder / file, corpus.encoding)
        if found != expected:
            problem = f"{file} holds {found:,} records where our copy has {expected:,}"
            raise CorpusError(f"{problem}; see `whoosh-lattice corpora show {corpus.name}` for its source")


def _count(path: Path, encoding: str) -> int:
    if path.suffix == ".tsv":
        return sum(bool(line.strip()) for line in _lines(path)) - 1  # less the header
    if ".txt" in path.suffixes:
        return sum(bool(line.strip()) for line in _lines(path))
    if ".jsonl" in path.suffixes:
        return sum(1 for _ in _records(path))
    return sum(1 for _ in read_sentences(_lines(path, encoding), str(path)))


def _records(path: Path) -> Iterator[dict[str, Any]]:
    for number, line in enumerate(_lines(path), 1):
        if line.strip():
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                record = None
            if not isinstance(record, dict):
                raise CorpusError(f"{path}, line {number}: not a JSON object; get the set again")
            yield record


def _lines(path: Path, encoding: str = "utf-8") -> Iterator[str]:
    encoding = "utf-8-sig" if encoding == "utf-8" else encoding
    try:
        with lzma.open(path, "rt", encoding=encoding) if path.suffix == ".xz" else path.open(encoding=encoding) as file:
            yield from file
    except (lzma.LZMAError, EOFError, UnicodeError):
        raise CorpusError(f"{path} is damaged, or not in the form that its name says; get the set again") from None
