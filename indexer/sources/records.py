"""Turns table rows and JSON objects into records, finding the columns that hold the id, the title and the text."""

import datetime
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import chain, tee
from numbers import Integral, Real
from typing import Any
from uuid import UUID

from indexer.cells import Layout, column_key, holds_words
from indexer.document import Scalar, Value
from indexer.sources.options import ReadOptions
from indexer.sources.titles import choose_title
from morph_analyzer.errors import InputError, InputTypeError
from morph_analyzer.files.tables import MissingColumn, match_columns

# Best first. Case, width, spaces and inner underscores do not matter.
ID_NAMES = ("id", "_id", "doc id", "document id", "文書ID", "記事ID", "識別子", "文書番号", "管理番号", "番号")
TITLE_NAMES = (
    *("title", "タイトル", "題名", "件名", "表題", "見出し", "subject", "headline", "heading"),
    *("question", "質問", "name", "名称", "名前"),
)
# These name the text of a record, but also a remark about a whole list of records.
REMARK_NAMES = ("description", "説明", "message", "メッセージ", "comment", "コメント", "summary", "概要")
TEXT_NAMES = (
    *("text", "body", "本文", "content", "contents", "テキスト", "内容", "文章", "記事", "article", "sentence", "文"),
    *("answer", "回答", *REMARK_NAMES),
)
# How many records to read in search of a required column before giving up.
_PATIENCE = 1000
# How many records a title is chosen by.
_SAMPLE = 200
_MOST_NAMED = 12
_UNIT = re.compile(r"[(（\[].*[)）\]]|[千万]?円|[個件人点台本枚冊%％℃]|[kcm]?[gm]|[mM]?[lL]|-")
_TOTAL = re.compile(r"[総合小累]*\s*計|(grand |sub)?total", re.IGNORECASE)
_HIRAGANA = re.compile("[ぁ-ん]")
_LEAST_PROSE_CHARACTERS = 20
_SURROGATE = re.compile("[\ud800-\udfff]")

_Row = tuple[str, dict[str, Value]]


@dataclass
class Record:
    """A document as a file holds it. `part` names a sheet or an inner file; `where` names a row, if it is one.

    `note` is a warning for the user, about what was read anyway. A row has a packed `layout`, and `identity` is what
    its id is made of if it has none. The first row of a table says in `choice` how the columns were understood.
    """

    title: str
    text: str
    id: str = ""
    columns: dict[str, Value] = field(default_factory=dict)
    part: str = ""
    where: str = ""
    note: str = ""
    # Where in the text each page or slide starts.
    page_starts: tuple[int, ...] = ()
    layout: str = ""
    identity: tuple[Any, str] | None = None
    choice: str = ""
    # The row as the table gives it, if the options keep rows.
    row: dict[str, Any] | None = None


def wanted_columns(options: ReadOptions) -> dict[str, tuple[str, ...]]:
    """Returns the id, title and text columns as `read_table` takes them: each preferred name with its aliases."""
    return {names[0]: names[1:] for names in column_names(options)}


def has_text(row: dict[str, Any], options: ReadOptions) -> bool:
    return any(key and isinstance(row[key], str) for key in _roles(tuple(row), options)[2:])


def is_envelope(row: dict[str, Any], options: ReadOptions) -> bool:
    """Whether the object only wraps the real records, as {"message": "ok", "results": [...]} does."""
    id_key, title_key, text_key, *_ = _roles(tuple(row), options)
    return not (id_key or title_key) and (text_key or "").lower() in REMARK_NAMES


def is_prose(value: Value) -> bool:
    """Whether it holds a sentence, whose words someone would expect to find, and not a name or a code."""
    if isinstance(value, str):
        return "。" in value or (len(value) >= _LEAST_PROSE_CHARACTERS and bool(_HIRAGANA.search(value)))
    return isinstance(value, list) and any(map(is_prose, value))


def to_records(
    rows: Iterable[tuple[str, dict[str, Any]]],
    options: ReadOptions,
    source: str,
    on_error: Callable[[str], None],
    keeps_all: bool = False,
) -> Iterator[Record]:
    """Turns pairs such as ("line 3", row) into records. Raises MissingColumn if the first rows lack a needed column.

    Empty rows, and those of units or totals, are left out unless it `keeps_all`.
    """
    dropped = tuple(map(column_key, options.dropped_columns))
    rows, as_given = tee(rows)
    flat = ((where, flattened_row(row, f"{source}, {where}")) for where, row in rows)
    first, rest = _first_rows(flat, options, source)
    names = list(dict.fromkeys(name for _, cells in first for name in cells))
    sample = [cells for _, cells in first[:_SAMPLE]]
    kept = tuple(name for name in names if not _is_dropped(name, dropped))
    id_key, title, *texts = _roles(kept, options)
    if not title:
        unsearched = {key for key, weight in _weights(options) if not weight}
        taken = [
            name for name in names if name in (id_key, *texts) or name not in kept or column_key(name) in unsearched
        ]
        title = choose_title(sample, taken, next((text for text in texts if any(text in row for row in sample)), None))
    choice = _choice(Layout(id_key or "", title or "", tuple(filter(None, texts))), kept, sample, options)
    note = _doubts(names, options, source)
    for (where, cells), (_, row) in zip(chain(first, rest), as_given, strict=False):
        if dropped:
            cells = {name: value for name, value in cells.items() if not _is_dropped(name, dropped)}
        if options.needs_text and cells and not any(_roles(tuple(cells), options)[1:]):
            on_error(f"{source}, {where}: neither a title nor a text; name them as in the other records")
            continue
        record = _record(cells, options, where, title)
        record.row = row if options.keeps_rows else None
        if keeps_all or _is_document(record):
            record.choice, record.note, choice, note = choice, note, "", ""
            yield record


def _first_rows(rows: Iterator[_Row], options: ReadOptions, source: str) -> tuple[list[_Row], Iterator[_Row]]:
    """Reads until the required columns have been seen, and enough rows to choose a title by. Returns the rest too."""
    first: list[_Row] = []
    missing: dict[str, str] = {}
    try:
        for where, cells in rows:
            lacks = _lacking(tuple(cells), options)
            missing = {flag: name for flag, name in missing.items() if flag in lacks} if first else lacks
            first.append((where, cells))
            if len(first) >= (_PATIENCE if missing else _SAMPLE):
                break
    except InputError as error:
        if missing or not first:
            raise
        rows = _raising(error)  # The rows before the fault are still indexed.
    if missing:
        flag, name = next(iter(missing.items()))
        present = ", ".join(repr(key[:30]) for key in list(first[0][1])[:20]) or "none"
        problem = f"{source}: no {name} column among {present}"
        raise MissingColumn(f"{problem}; name one with {flag}", name, problem)
    return first, rows


def _raising(error: InputError) -> Iterator[_Row]:
    yield from ()
    raise error


def _choice(roles: Layout, names: Iterable[str], sample: list[dict[str, Value]], options: ReadOptions) -> str:
    layout = _layout(roles.id, roles.title, roles.texts, options)
    others = [name for name in names if name not in (layout.id, layout.title, *layout.texts)]
    searched = {name for cells in sample for name, _ in layout.searched_cells("", cells)}
    parts = {
        "id": [layout.id],
        "title": [layout.title or "none"],
        "text": layout.texts,
        "also searched": [name for name in others if name in searched],
        "only filtered and sorted": [name for name in others if name not in searched],
    }
    return "; ".join(f"{role}: {_listed(listed)}" for role, listed in parts.items() if any(listed))


def _doubts(names: list[str], options: ReadOptions, source: str) -> str:
    flagged = [*dict(options.weights), *options.unsearched_columns, *options.dropped_columns]
    if unknown := [flag for flag in flagged if not any(_is_dropped(name, (column_key(flag),)) for name in names)]:
        return f"{source} has no column {_listed(unknown)} to weigh or leave out; its columns are {_listed(names)}"
    if not any(_roles(tuple(names), options)) and any(is_prose(name) or not holds_words(name) for name in names):
        return f"{source}: {_listed(names)} were taken as the columns' names; if they are data, add a header row"
    return ""


def _listed(names: Iterable[str]) -> str:
    shown = [" ".join(name.split())[:30] for name in names]
    more = len(shown) - _MOST_NAMED
    return ", ".join(shown[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _is_dropped(name: str, dropped: tuple[str, ...]) -> bool:
    """Dropping `author` also drops `author.name`."""
    return any(column_key(name) == key or column_key(name).startswith(key + ".") for key in dropped)


def _is_document(record: Record) -> bool:
    """A row of units or totals is none."""
    if record.text or (record.id and not _TOTAL.fullmatch(record.id)):
        return True
    cells = [cell for cell in (record.id, record.title, *record.columns.values()) if cell != ""]
    if totals := [cell for cell in cells if _TOTAL.fullmatch(str(cell))]:
        return any(holds_words(cell) for cell in cells if cell not in totals and not str(cell).isdecimal())
    return bool(record.title) or not all(_UNIT.fullmatch(str(cell)) for cell in cells)


def column_names(options: ReadOptions) -> list[tuple[str, ...]]:
    """Returns the names to look for, best first: those of the id column, of the title, then of each text column."""
    named = [*options.text_columns, *filter(None, (options.id_column, options.title_column))]

    unsearched = [key for key, weight in _weights(options) if not weight]

    def unclaimed(usual: tuple[str, ...], barred: Iterable[str] = ()) -> tuple[str, ...]:
        return tuple(name for name in usual if not match_columns([*named, *barred], {name: ()}))

    titles = options.title_names or TITLE_NAMES
    texts: list[tuple[str, ...]] = [(name,) for name in options.text_columns]
    return [
        (options.id_column,) if options.id_column else unclaimed(ID_NAMES),
        (options.title_column,) if options.title_column else unclaimed(titles, unsearched),
        *(texts or [unclaimed(options.text_names or TEXT_NAMES, unsearched)]),
    ]


@lru_cache(maxsize=256)
def _roles(keys: tuple[str, ...], options: ReadOptions) -> list[str | None]:
    """Returns which of the keys holds the id, the title and each text, with None for one that is absent."""
    found = [match_columns(list(keys), {best: others}).get(best) for best, *others in column_names(options)]
    return [None if position is None else keys[position] for position in found]


def _lacking(keys: tuple[str, ...], options: ReadOptions) -> dict[str, str]:
    """Returns the required columns that are absent, each under the command-line flag that chooses it."""
    id_key, title_key, *text_keys = _roles(keys, options)
    lacking = {}
    if not any(text_keys) and (options.text_columns or options.needs_text):
        lacking["--text-column"] = " or ".join(map(repr, options.text_columns)) or "text (text, body, 本文…)"
    if options.id_column and not id_key:
        lacking["--id-column"] = repr(options.id_column)
    if options.title_column and not title_key:
        lacking["--title-column"] = repr(options.title_column)
    return lacking


def _weights(options: ReadOptions) -> tuple[tuple[str, float], ...]:
    weights = dict(options.weights) | dict.fromkeys(options.unsearched_columns, 0.0)
    return tuple(sorted({column_key(name): weight for name, weight in weights.items()}.items()))


@lru_cache(maxsize=256)
def _layout(id_: str, title: str, texts: tuple[str, ...], options: ReadOptions) -> Layout:
    return Layout(id_, title, texts, _weights(options), 0 if options.text_columns else 1)


def _record(cells: dict[str, Value], options: ReadOptions, where: str, table_title: str | None) -> Record:
    keys = _roles(tuple(cells), options)
    if not options.text_columns and (not keys[2] or cells[keys[2]] == ""):  # Its text may be under another usual name.
        keys = [*keys[:2], _roles(tuple(key for key in cells if cells[key] != ""), options)[2] or keys[2]]
    id_, named_title, *texts = (_as_text(cells[key]) if key else "" for key in keys)
    text = "\n".join(filter(None, texts))
    # A title that was chosen for the table stays a column too, and out of the id, so both are as they would be without.
    columns = {key: value for key, value in cells.items() if key not in keys and value not in ("", [])}
    title_key = keys[1] or (table_title if table_title in cells else None) or ""
    title = _as_text(cells.get(title_key, "")).strip()
    identity = (named_title.strip(), text) if named_title or text else (title or dict(columns), "")
    layout = _layout((id_.strip() and keys[0]) or "", title_key, tuple(filter(None, keys[2:])), options)
    return Record(title, text, id_.strip(), columns, where=where, layout=layout.packed(), identity=identity)


def _as_text(value: Value) -> str:
    if isinstance(value, list):
        return "\n".join(map(_as_text, value))
    # A data frame with a gap in a column of whole numbers writes them all as 1.0, 2.0...
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def flattened_row(row: Mapping[str, Any], where: str) -> dict[str, Value]:
    """Returns the row with plain values only. The cells of a nested object get names such as `author.name`."""
    try:
        return dict(_flattened(row))
    except (TypeError, ValueError, RecursionError) as error:
        cure = "give str keys, and text, numbers, dates, or lists and dicts of those"
        raise InputTypeError(f"{where} cannot be indexed ({error}); {cure}") from None


def _flattened(row: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Value]]:
    for key, value in row.items():
        name = prefix + _SURROGATE.sub("\ufffd", key)
        if isinstance(value, Mapping):
            yield from _flattened(value, name + ".")
        elif isinstance(value, list | tuple):
            yield name, [scalar for scalar in map(_scalar, value) if scalar != ""]
        else:
            yield name, _scalar(value)


def _scalar(value: Any) -> Scalar:
    if isinstance(value, str):
        # An escape in JSON can make half a character, which no index could store.
        return _SURROGATE.sub("\ufffd", value)
    if value is None or isinstance(value, bool):
        return "" if value is None else value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else ""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value) if isinstance(value, Decimal | UUID) else _scalar(json.dumps(value, ensure_ascii=False))
