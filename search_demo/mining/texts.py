"""A user's texts and labels: from a table, JSON Lines, one folder a class, or plain lines."""

import json
import re
import sys
import unicodedata
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_json_lines, read_lines, read_table, read_text
from morph_analyzer.files.tables import HEADER_SEARCH_ROWS, Aliases, match_columns
from search_demo import terminal

_TEXT_NAMES = (
    "本文",
    "テキスト",
    "文章",
    "文",
    "内容",
    "body",
    "content",
    "sentence",
    "review",
    "レビュー",
    "コメント",
)
_LABEL_NAMES = ("ラベル", "class", "category", "クラス", "カテゴリ", "カテゴリー", "分類", "sentiment")
_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "__macosx"}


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


def read_items(path: Path | None, layout: Layout, labelled: bool) -> list[Item]:
    """None stands for standard input, one text a line."""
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
        raise InputError(f"{path or 'standard input'} holds no texts; give {shape}")
    return items


def _items(path: Path | None, layout: Layout, labelled: bool) -> Iterator[Item]:
    if path is None:
        return _lines(read_lines(sys.stdin.buffer, encoding=layout.encoding), "standard input")
    if path.is_dir():
        return _files(path, layout, labelled)
    columns: dict[str, tuple[str, ...]] = {layout.text_column: ()} if layout.text_column else {"text": _TEXT_NAMES}
    if labelled:
        columns |= {layout.label_column: ()} if layout.label_column else {"label": _LABEL_NAMES}
        if len(columns) == 1:
            raise InputError("the text and the label cannot be the same column; check --text-column and --label-column")
    kind = Path(re.sub(r"\.(gz|xz)$", "", path.name.lower())).suffix
    if kind in (".jsonl", ".ndjson", ".json"):
        return _records(path, columns, layout)
    if labelled or layout.text_column or kind in (".csv", ".tsv") or _has_header(path, columns, layout):
        return _rows(path, columns, layout)
    return _lines(read_lines(path, encoding=layout.encoding), str(path))


def _has_header(path: Path, columns: Aliases, layout: Layout) -> bool:
    """Excel saves tab-separated tables as .txt."""
    if not path.is_file():  # A pipe can be read only once.
        return False
    top = [line for line in islice(read_lines(path, encoding=layout.encoding), HEADER_SEARCH_ROWS) if line.strip()]
    return any(match_columns(line.split("\t"), columns) for at, line in enumerate(top) if at == 0 or "\t" in line)


def _lines(lines: Iterator[str], source: str) -> Iterator[Item]:
    for number, line in enumerate(lines, 1):
        if text := line.strip():
            yield Item(f"{source}, line {number}", text, "", {"line": number, "text": text})


def _rows(path: Path, columns: Aliases, layout: Layout) -> Iterator[Item]:
    text, *label = columns
    try:
        for number, cells in read_table(path, columns, required=list(columns), encoding=layout.encoding):
            yield Item(f"{path}, line {number}", cells.get(text, ""), cells.get(label[0], "") if label else "", cells)
    except InputError as error:
        for name, option in zip(columns, ("--text-column", "--label-column"), strict=False):
            if f": no {name} column" in str(error):
                problem = str(error).rpartition("; name one")[0]
                raise InputError(f"{problem}; put a header above the rows, or choose a column with {option}") from None
        raise


def _records(path: Path, columns: Aliases, layout: Layout) -> Iterator[Item]:
    keys: dict[str, str] = {}
    for number, record in read_json_lines(path, encoding=layout.encoding):
        where = f"{path}, line {number}"
        if not keys:
            found = match_columns(list(record), columns)
            for name, option in zip(columns, ("--text-column", "--label-column"), strict=False):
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
        label = unicodedata.normalize("NFC", parts[0]) if labelled else ""  # macOS stores ガ as two characters.
        yield Item(str(path), text, label, {"file": "/".join(parts), "text": text})
