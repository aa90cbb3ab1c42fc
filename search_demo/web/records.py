"""Which columns a hit shows under its title, and how it says where it came from."""

import re
from collections.abc import Collection
from pathlib import PurePath
from typing import NamedTuple

from indexer import Document, Hit
from indexer.columns.keys import fold, group_label, label
from indexer.document import Scalar, Value
from indexer.schema import FILE_COLUMNS
from indexer.searching.filters import to_condition
from indexer.searching.results import Marks
from search_demo.web.facets import file_column
from search_demo.web.parameters import Search

_MOST_CELLS = 8
_LONGEST_CELL = 60  # characters
_ROW_DIGEST = re.compile(r"#[0-9a-f]{12}(-\d+)?$")


class Cell(NamedTuple):
    column: str
    text: str
    marks: Marks
    is_asked_for: bool  # The search filters or sorts on it.


class Origin(NamedTuple):
    label: str  # the key of a message
    text: str


class Layout:
    """`columns` are those of the index, with their numbers of values; `offered` are those that have filters."""

    def __init__(self, search: Search, columns: dict[str, int], offered: Collection[str]) -> None:
        named = {fold(to_condition(given).column) for given in search.where}
        named |= {fold(search.sort), fold(search.sort.removeprefix("-"))} if search.sort else set()
        self._asked_for = [name for name in columns if fold(name) in named]
        path, *others = (file_column(name, columns) for name in ("path", "type", "date"))
        self._of_files = [name for name in others if name in offered]
        self._has_several_files = columns.get(path, 0) > 1

    def cells(self, hit: Hit) -> list[Cell]:
        """Returns a record's first short columns, or a file's type and date; and always those asked for."""
        of_file = {file_column(name, hit.columns) for name in FILE_COLUMNS}
        own = {name: shown(value) for name, value in hit.columns.items() if name not in of_file}
        short = [name for name, text in own.items() if 0 < len(text) <= _LONGEST_CELL and text != hit.title]
        marks = hit.column_marks or {}
        names = [*short[:_MOST_CELLS], *(name for name in short if name in marks)] if own else self._of_files
        distinct = {fold(name): name for name in (*names, *self._asked_for)}
        return [self._cell(hit, name, marks.get(name, ())) for name in distinct.values()]

    def origin(self, hit: Hit) -> Origin | None:
        """Returns a hit's file, or a row's id. The rows of a single table have nothing to tell unless they have ids."""
        path = _path(hit)
        if path == "-" or not hit.id.startswith(path):
            has_file = self._has_several_files and path != "-"
            return Origin("column.path", f"{short_path(path)}#{hit.id}") if has_file else Origin("id", hit.id)
        is_row = _ROW_DIGEST.search(hit.id)
        return Origin("column.path", short_id(hit)) if self._has_several_files or not is_row else None

    def _cell(self, hit: Hit, name: str, marks: Marks) -> Cell:
        values = {fold(column): value for column, value in hit.columns.items()}
        value = values.get(fold(name), values.get(name.removeprefix("file_"), ""))
        # The marks are ranges of the value as it is written.
        text = " / ".join(map(str, _items(value))) if marks else shown(value)
        return Cell(name, short_path(text) if name in ("path", "file_path") else text, marks, name in self._asked_for)


def shown(value: Value) -> str:
    return ", ".join(group_label(label(each)) for each in _items(value))


def short_id(document: Document | Hit) -> str:
    """Returns a short form of a document's id: /mnt/share/docs/a.txt is shown as docs/a.txt."""
    path = _path(document)
    if path != "-" and document.id.startswith(path):
        return short_path(path) + _ROW_DIGEST.sub("", document.id.removeprefix(path))
    return document.id


def short_path(path: str) -> str:
    return str(PurePath(*PurePath(path).parts[-2:]))


def _path(document: Document | Hit) -> str:
    return str(document.columns.get("file_path") or document.columns.get("path", "-"))


def _items(value: Value) -> list[Scalar]:
    return value if isinstance(value, list) else [value]
