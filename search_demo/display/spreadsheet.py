"""Writes CSV and TSV files that Excel decodes correctly, and in which no cell runs as a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

# Japanese Excel also takes the full-width signs for the start of a formula.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def write_spreadsheet(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Writes CSV, or TSV if the name ends in .tsv, with the byte order mark that Excel needs to read UTF-8."""
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        write_table(file, header, rows, "\t" if path.suffix.lower() == ".tsv" else ",")


def write_table(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]], separator: str = ",") -> None:
    # Quoted throughout: where the list separator is a semicolon, a bare one would start a new cell.
    writer = csv.writer(file, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)


def _inert(cell: object) -> object:
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
        return "'" + cell
    return cell
