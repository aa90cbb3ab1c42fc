"""The text and the label of each row of a table, in any format that `index` reads and by the same readers."""

import json
from collections.abc import Iterator
from itertools import groupby, islice
from operator import attrgetter
from typing import Any, NamedTuple

from indexer.document import Value
from indexer.sources.finding import SourceFile
from indexer.sources.options import ReadOptions
from indexer.sources.reading import open_source
from indexer.sources.records import TEXT_NAMES, Record, column_names, flattened_row
from morph_analyzer.errors import InputError
from morph_analyzer.files.formats import CONTAINER_FORMATS, TABLE_FORMATS
from morph_analyzer.files.tables import MissingColumn, match_columns
from search_demo import terminal

FORMATS_WITH_ROWS = (*TABLE_FORMATS, "excel", "opendocument", *CONTAINER_FORMATS)
_MOST_NAMED = 20


class RowOptions(ReadOptions):
    """The label takes the place of the title, so that its name too helps to find the header."""

    keeps_rows = True
    title_names = ("label", "ラベル", "class", "category", "クラス", "カテゴリ", "カテゴリー", "分類", "sentiment")
    text_names = (
        *("text", "本文", "テキスト", "文章", "文", "内容", "body", "content", "sentence"),
        *("review", "レビュー", "コメント", *TEXT_NAMES, "自由記述", "自由回答", "感想", "ご感想", "意見", "ご意見"),
    )


class Item(NamedTuple):
    where: str
    text: str
    label: str
    cells: dict[str, Any]  # all that the source says of it


class NoTable(InputError):
    """The source holds only pages of prose or forms, which are its `records`."""

    def __init__(self, message: str, records: list[Record]) -> None:
        super().__init__(message)
        self.records = records


def read_table_items(source: SourceFile, options: RowOptions, labelled: bool) -> list[Item]:
    """Returns the rows of every sheet or inner file that has the columns. Each other one is named in a warning."""
    items: list[Item] = []
    problems: list[InputError] = []
    records = _records(source, options)
    for part, group in groupby(records, attrgetter("part")):
        name = f"{source.label}, {part}" if part else source.label
        try:
            items += _items(list(group), name, options, labelled, source.format in ("csv", "tsv"))
        except (MissingColumn, NoTable) as error:
            problems.append(error)
    if problems and not items:
        raise next((each for each in problems if isinstance(each, MissingColumn)), NoTable(str(problems[0]), records))
    for problem in problems:
        terminal.warning(f"left out {problem}")
    return items


def _records(source: SourceFile, options: RowOptions) -> list[Record]:
    def refuse(problem: str) -> None:
        raise InputError(problem)

    try:
        with open_source(source, options, refuse) as opened:
            return list(opened.records)
    except InputError as error:
        raise InputError(_in_our_terms(str(error))) from None


def _in_our_terms(message: str) -> str:
    return message.replace("--title-column", "--label-column")


def _items(records: list[Record], name: str, options: RowOptions, labelled: bool, renames: bool) -> Iterator[Item]:
    """With `renames`, the two columns get the names that were asked for: `text` and `label`, unless flags chose."""
    rows = [(record, record.row) for record in records if record.row is not None]
    if not rows:
        cure = "put a header above the rows, and name its columns with --text-column" + " and --label-column" * labelled
        raise NoTable(f"{name}: no table of texts was found; {cure}", records)
    flat = [flattened_row(row, f"{name}, {record.where}") for record, row in rows]
    _, labels, *texts = column_names(options)
    wanted = {"text": [each for names in texts for each in names]} | ({"label": list(labels)} if labelled else {})
    present = list(dict.fromkeys(key for cells in flat for key in cells))
    for role, names in wanted.items():
        if not _key(present, names):
            among = ", ".join(repr(key[:30]) for key in islice(present, _MOST_NAMED))
            cure = f"put a header above the rows, or choose a column with --{role}-column"
            raise MissingColumn(f"{name}: no {role} column among {among}; {cure}")
    for record in records:
        if record.row is None:
            terminal.warning(f"{name}: left out what lies outside the table, from {record.text[:30]!r} on")
    keys_of: dict[tuple[str, ...], list[str]] = {}  # The tables of one sheet may each have their own header.
    for (record, row), cells in zip(rows, flat, strict=True):
        if record.note:
            terminal.warning(_in_our_terms(record.note))
        if (keys := keys_of.get(tuple(cells))) is None:
            keys = keys_of[tuple(cells)] = [_key(list(cells), names) for names in wanted.values()]
        where = f"{name}, {record.where}"
        label = _label(cells.get(keys[1], ""), keys[1], where) if labelled else ""
        asked = {key: names[0] for key, names in zip(keys, wanted.values(), strict=True)} if renames else {}
        yield Item(where, _text(cells.get(keys[0], "")), label, {asked.get(key, key): row[key] for key in row})


def _key(keys: list[str], names: list[str]) -> str:
    """Returns the key that has the earliest of these names, or "" if none has any."""
    found = match_columns(keys, {names[0]: names[1:]})
    return keys[found[names[0]]] if found else ""


def _label(value: Value, key: str, where: str) -> str:
    if isinstance(value, list):
        raise InputError(f"{where}: {key!r} holds a list; give one string or number")
    return _text(value)


def _text(value: Value) -> str:
    if isinstance(value, list):
        return "\n".join(map(_text, value))
    if isinstance(value, float) and value.is_integer():  # pandas writes 1 as 1.0 in a column that has a gap.
        value = int(value)
    return value.strip() if isinstance(value, str) else json.dumps(value)
