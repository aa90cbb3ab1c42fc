"""A user's texts and labels: from a table, one folder a class, or plain lines."""

import io
import os
import re
import sys
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from indexer.sources.finding import SourceFile
from indexer.sources.records import column_names
from morph_analyzer.errors import InputError
from morph_analyzer.files import decode, read_lines, read_text
from morph_analyzer.files.formats import TABLE_FORMATS, format_of, sniff_format
from morph_analyzer.files.tables import HEADER_SEARCH_ROWS, match_columns
from morph_analyzer.files.text import MAX_TEXT_BYTES
from search_demo import terminal
from search_demo.inputs.tables import FORMATS_WITH_ROWS, Item, RowOptions, read_table_items

_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "__macosx"}
_SEPARATOR = re.compile("[\t,;]")
STANDARD_INPUT = Path("-")


class Layout(NamedTuple):
    text_column: str | None = None
    label_column: str | None = None
    encoding: str | None = None
    skip_empty: bool = False
    format: str | None = None
    separator: str | None = None


def read_items(path: Path, layout: Layout, labelled: bool) -> list[Item]:
    items, skipped = [], 0
    for item in _items(path, layout, labelled):
        lacking = "text" if not item.text.strip() else "label" if labelled and not item.label else None
        if lacking is None:
            items.append(item)
        elif layout.skip_empty:
            skipped += 1
        else:
            raise InputError(f"{item.where}: the {lacking} is empty or missing; fill it in, or pass --skip-empty")
    if skipped:
        terminal.warning(f"skipped {skipped:,} without a text" + (" or a label" if labelled else ""))
    if not items:
        shape = "a table with a header, JSON Lines, or " + ("one folder of files a class" if labelled else "lines")
        raise InputError(f"{_name(path)} holds no texts; give {shape}")
    return items


def _items(path: Path, layout: Layout, labelled: bool) -> Iterator[Item]:
    if path != STANDARD_INPUT and path.is_dir():
        yield from _files(path, layout, labelled)
        return
    options = RowOptions(
        format=layout.format,
        encoding=layout.encoding,
        separator=layout.separator,
        title_column=layout.label_column if labelled else None,
        text_columns=[layout.text_column] if layout.text_column else (),
    )
    if labelled and layout.text_column and layout.text_column == layout.label_column:
        raise InputError("the text and the label cannot be the same column; check --text-column and --label-column")
    with _rereadable(path) as place:
        format_ = options.format or _format(path, place, options, labelled)
        if format_ == "text" and not labelled:
            yield from _lines(place, _name(path), options)
        else:
            source = SourceFile(place, _name(path), place.name, format_, place.stat())
            yield from read_table_items(source, options, labelled)


def _name(path: Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


@contextmanager
def _rereadable(path: Path) -> Iterator[Path]:
    """Yields a regular file that holds the input. A pipe can be read only once, so it is copied."""
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise InputError("standard input is closed; name a file of texts")
        data = sys.stdin.buffer.read(MAX_TEXT_BYTES + 1)
    elif path.is_fifo() or path.is_char_device():
        with path.open("rb") as pipe:
            data = pipe.read(MAX_TEXT_BYTES + 1)
    elif not path.exists():
        raise InputError(f"cannot read {path}: there is no such file; check its name")
    else:
        yield path
        return
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"{_name(path)} is over the limit of {MAX_TEXT_BYTES:,} bytes for a pipe; give it as a file")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "piped").write_bytes(data)
        yield Path(folder, "piped")


def _read_lines(place: Path, name: str, options: RowOptions) -> Iterator[str]:
    """Reads the lines of a file, which messages call by `name`."""
    with io.FileIO(place) as raw:
        raw.name = name
        yield from read_lines(io.BufferedReader(raw), encoding=options.encoding)


def _format(path: Path, place: Path, options: RowOptions, labelled: bool) -> str:
    """What a file holds counts as well as its name: a pipe has none, and Excel saves tables as .txt."""
    by_name = format_of(path.name)
    if by_name and by_name in FORMATS_WITH_ROWS and by_name not in TABLE_FORMATS:
        return by_name
    top = [line for line in islice(_read_lines(place, _name(path), options), HEADER_SEARCH_ROWS) if line.strip()]
    if (by_content := sniff_format(top)) != "text":
        return "json" if by_name == "json" else by_content
    if by_name and by_name in TABLE_FORMATS:
        return by_name
    return "csv" if labelled or options.text_columns or options.separator or _has_header(top, options) else "text"


def _has_header(top: list[str], options: RowOptions) -> bool:
    """Whether one of the first lines names a column of text. After line 1 only tabs separate: prose has commas."""
    rows = [_SEPARATOR.split(line) for line in top[:1]] + [line.split("\t") for line in top if "\t" in line]
    wanted = {"text": column_names(options)[2]}
    return any(match_columns([cell.strip('" ') for cell in cells], wanted) for cells in rows)


def _lines(place: Path, name: str, options: RowOptions) -> Iterator[Item]:
    for number, line in enumerate(_read_lines(place, name, options), 1):
        if text := line.strip():
            yield Item(f"{name}, line {number}", text, "", {"line": number, "text": text})


def _files(folder: Path, layout: Layout, labelled: bool) -> Iterator[Item]:
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        is_hidden = any(part.startswith((".", "~$")) or part.lower() in _SYSTEM_FILES for part in parts)
        if labelled and len(parts) == 1 and not is_hidden and path.is_dir() and not any(path.iterdir()):
            terminal.warning(f"{path} is empty, so there is no such class")
        if is_hidden or not path.is_file():
            continue
        if labelled and len(parts) == 1:
            terminal.warning(f"{path} is in no class's folder, and is left out")
            continue
        text = read_text(path, encoding=layout.encoding).strip()
        label = _folder_label(parts[0], layout) if labelled else ""
        yield Item(str(path), text, label, {"file": "/".join(parts), "text": text})


def _folder_label(name: str, layout: Layout) -> str:
    """Returns a folder's name as a label, mending CP932 names from Windows' archives and macOS's decomposed ガ."""
    if re.search("[\udc80-\udcff]", name):
        name = decode(os.fsencode(name), f"the name of the folder {os.fsencode(name)!r}", encoding=layout.encoding)
    return unicodedata.normalize("NFC", name)
