"""Reading a MeCab system dictionary, compiled or as CSV."""

import csv
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_rows
from morph_analyzer.lexicon.mecab_binary import read_compiled
from morph_analyzer.lexicon.mecab_features import parse_features

__all__ = ["DictionaryEntry", "read_mecab_dictionary"]

_CSV_ENDINGS = (".csv", ".csv.gz", ".csv.xz")


class DictionaryEntry(NamedTuple):
    surface: str
    pos: tuple[str, ...]
    cost: int
    form: str  # the conjugation form, such as 連用形-促音便
    lemma: str  # the dictionary form, spelt as the surface is
    reading: str  # of the surface, in katakana
    standard: str  # the one spelling that all variants of the word share
    left_id: int
    right_id: int
    conjugation_type: str = ""  # such as 五段-ラ行


def read_mecab_dictionary(path: str | os.PathLike[str]) -> Iterator[DictionaryEntry]:
    """Read a compiled `.dic` file, a CSV file, or a folder: its CSV files or else its `sys.dic`."""
    for file in _dictionary_files(Path(path)):
        yield from _read_compiled(file) if file.suffix.lower() == ".dic" else _read_csv(file)


def _dictionary_files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if tables := sorted(file for file in path.glob("[!.]*") if file.name.lower().endswith(_CSV_ENDINGS)):
        return tables
    if (path / "sys.dic").exists():
        return [path / "sys.dic"]
    raise InputError(f"{path} holds no CSV files and no sys.dic; give the folder of a MeCab dictionary")


def _read_compiled(path: Path) -> Iterator[DictionaryEntry]:
    for surface, left_id, right_id, cost, features in read_compiled(path):
        columns = next(csv.reader([features])) if '"' in features else features.split(",")
        yield _entry(surface, left_id, right_id, cost, columns)


def _read_csv(path: Path) -> Iterator[DictionaryEntry]:
    for line, cells in read_rows(path):
        try:
            left_id, right_id, cost = map(int, cells[1:4])
            columns = list(map(str.strip, cells[4:]))
            if not cells[0] or not any(columns):
                raise ValueError
        except ValueError:
            expected = "surface, left id, right id, cost and features, with whole numbers for the ids and the cost"
            raise InputError(f"{path}, line {line}: a MeCab entry needs {expected}") from None
        yield _entry(cells[0], left_id, right_id, cost, columns)


def _entry(surface: str, left_id: int, right_id: int, cost: int, columns: list[str]) -> DictionaryEntry:
    pos, form, lemma, reading, standard, conjugation_type = parse_features(surface, columns)
    return DictionaryEntry(surface, pos, cost, form, lemma, reading, standard, left_id, right_id, conjugation_type)
