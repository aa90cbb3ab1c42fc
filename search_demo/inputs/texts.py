"""A user's texts and labels: from a table, JSON, one folder a class, or plain lines."""

import io
import json
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.files import decode, read_json_lines, read_lines, read_table, read_text
from morph_analyzer.files.formats import format_of, sniff_format
from morph_analyzer.files.json_lines import read_json
from morph_analyzer.files.tables import HEADER_SEARCH_ROWS, Aliases, MissingColumn, match_columns
from morph_analyzer.files.text import MAX_TEXT_BYTES, File, name_of
from search_demo import terminal

_TEXT_NAMES = (
    *("本文", "テキスト", "文章", "文", "内容", "body", "content", "sentence"),
    *("review", "レビュー", "コメント"),
)
_LABEL_NAMES = ("ラベル", "class", "category", "クラス", "カテゴリ", "カテゴリー", "分類", "sentiment")
_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "__macosx"}
_COLUMN_FLAGS = ("--text-column", "--label-column")
_SEPARATOR = re.compile("[\t,;]")
STANDARD_INPUT = Path("-")


class Layout(NamedTuple):
    text_column: str | None = None
    label_column: str | None = None
    encoding: str | None = None
    skip_empty: bool = False


class Item(NamedTuple):
    where: str
    text: str
    label: str
    cells: dict[str, Any]  # all that the source says of it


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
        return _files(path, layout, labelled)
    columns: dict[str, tuple[str, ...]] = {layout.text_column: ()} if layout.text_column else {"text": _TEXT_NAMES}
    if labelled:
        columns |= {layout.label_column: ()} if layout.label_column else {"label": _LABEL_NAMES}
        if len(columns) == 1:
            raise InputError("the text and the label cannot be the same column; check --text-column and --label-column")
    opened = _rereadable(path)
    # What a file holds counts as well as its name: a pipe has none, and Excel saves tables as .txt.
    top = [line for line in islice(read_lines(opened(), encoding=layout.encoding), HEADER_SEARCH_ROWS) if line.strip()]
    by_name, by_content = format_of(path.name), sniff_format(top)
    if by_content == "json" and top[0].lstrip().startswith("["):
        return _records(_listed_objects(opened(), layout), columns)
    if {by_name, by_content} & {"json", "jsonl"}:
        objects = read_json_lines(opened(), encoding=layout.encoding)
        return _records(((f"{_name(path)}, line {number}", record) for number, record in objects), columns)
    if labelled or layout.text_column or by_name in ("csv", "tsv") or _has_header(top, columns):
        return _rows(opened(), columns, layout)
    return _lines(read_lines(opened(), encoding=layout.encoding), _name(path))


def _name(path: Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def _rereadable(path: Path) -> Callable[[], File]:
    """Returns a function that opens the input from its start. A pipe can be read only once, so its bytes are kept."""
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise InputError("standard input is closed; name a file of texts")
        data = sys.stdin.buffer.read(MAX_TEXT_BYTES + 1)
    elif path.is_fifo() or path.is_char_device():
        with path.open("rb") as pipe:
            data = pipe.read(MAX_TEXT_BYTES + 1)
    else:
        return lambda: path
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"{_name(path)} is over the limit of {MAX_TEXT_BYTES:,} bytes for a pipe; give it as a file")

    def opened() -> File:
        copy = io.BytesIO(data)
        copy.name = _name(path)
        return copy

    return opened


def _has_header(top: list[str], columns: Aliases) -> bool:
    """Whether one of the first lines names a wanted column. After line 1 only tabs separate, since prose has commas."""
    rows = [_SEPARATOR.split(line) for line in top[:1]] + [line.split("\t") for line in top if "\t" in line]
    return any(match_columns([cell.strip('" ') for cell in cells], columns) for cells in rows)


def _lines(lines: Iterator[str], source: str) -> Iterator[Item]:
    for number, line in enumerate(lines, 1):
        if text := line.strip():
            yield Item(f"{source}, line {number}", text, "", {"line": number, "text": text})


def _rows(file: File, columns: Aliases, layout: Layout) -> Iterator[Item]:
    text, *label = columns
    try:
        for number, cells in read_table(file, columns, required=list(columns), encoding=layout.encoding):
            where = f"{name_of(file)}, line {number}"
            yield Item(where, cells.get(text, ""), cells.get(label[0], "") if label else "", cells)
    except MissingColumn as error:
        flag = _COLUMN_FLAGS[list(columns).index(error.column)]
        raise InputError(f"{error.problem}; put a header above the rows, or choose a column with {flag}") from None


def _listed_objects(file: File, layout: Layout) -> Iterator[tuple[str, dict[str, Any]]]:
    source = name_of(file)
    for number, record in enumerate(read_json(file, encoding=layout.encoding), 1):
        if not isinstance(record, dict):
            raise InputError(f"{source}, record {number}: not a JSON object; write each text as {{...}}")
        yield f"{source}, record {number}", record


def _records(records: Iterator[tuple[str, dict[str, Any]]], columns: Aliases) -> Iterator[Item]:
    keys: dict[str, str] = {}
    for where, record in records:
        if not keys:
            found = match_columns(list(record), columns)
            for name, option in zip(columns, _COLUMN_FLAGS, strict=False):
                if name not in found:
                    present = ", ".join(repr(key[:30]) for key in islice(record, 20)) or "none"
                    raise InputError(f"{where}: no {name} key among {present}; add it, or choose one with {option}")
                keys[name] = list(record)[found[name]]
        text, *label = (_scalar(record.get(key), key, where) for key in keys.values())
        yield Item(where, text, "".join(label), record)


def _scalar(value: Any, key: str, where: str) -> str:
    if isinstance(value, list | dict):
        raise InputError(f"{where}: {key!r} holds a list or an object; give one string or number")
    if value is None or value != value:  # pandas writes a missing value as NaN, and then its integers as floats.
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value.strip() if isinstance(value, str) else json.dumps(value)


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
