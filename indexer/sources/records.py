"""Turns table rows and JSON objects into records, finding the columns that hold the id, the title and the text."""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from indexer.document import Scalar, Value
from indexer.sources.options import ReadOptions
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
_TOTAL = re.compile(r"[総合小累]*\s*計|(grand |sub)?total", re.IGNORECASE)
_HIRAGANA = re.compile("[ぁ-ん]")
_LEAST_PROSE_CHARACTERS = 20
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass
class Record:
    """A document as a file holds it. `part` names a sheet; `where` names a row, if it is one.

    `note` is a warning for the user, about what was read anyway.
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
    rows: Iterable[tuple[str, dict[str, Any]]], options: ReadOptions, source: str, on_error: Callable[[str], None]
) -> Iterator[Record]:
    """Turns pairs such as ("line 3", row) into records. Raises MissingColumn if the first rows lack a needed column."""
    waiting: list[tuple[str, dict[str, Value]]] = []
    missing: dict[str, str] | None = None
    noted: set[str] = set()
    for where, row in rows:
        waiting.append((where, dict(_flattened(row))))
        if missing != {}:
            lacks = _lacking(tuple(waiting[-1][1]), options)
            missing = lacks if missing is None else {flag: name for flag, name in missing.items() if flag in lacks}
        if missing and len(waiting) == _PATIENCE:
            break
        while not missing and waiting:
            where, cells = waiting.pop(0)
            if record := _record(cells, options, where):
                prose = [name for name, value in record.columns.items() if is_prose(value)]
                if not options.text_columns and not noted.issuperset(prose):
                    record.note = _unsearched([name for name in prose if name not in noted], source)
                    noted.update(prose)
                # A row of units or totals is no document.
                if record.title or record.text or prose or (record.id and not _TOTAL.fullmatch(record.id)):
                    yield record
            elif cells:
                on_error(f"{source}, {where}: neither a title nor a text; name them as in the other records")
    if missing:
        flag, name = next(iter(missing.items()))
        present = ", ".join(repr(key[:30]) for key in list(waiting[0][1])[:20]) or "none"
        problem = f"{source}: no {name} column among {present}"
        raise MissingColumn(f"{problem}; name one with {flag}", name, problem)


def _unsearched(columns: list[str], source: str) -> str:
    names = ", ".join(repr(name[:30]) for name in columns[:20])
    cure = "to search them, give --text-column for each column of text"
    return f"{source}: the sentences under {names} are kept but not searched; {cure}"


def column_names(options: ReadOptions) -> list[tuple[str, ...]]:
    """Returns the names to look for, best first: those of the id column, of the title, then of each text column."""
    named = [*options.text_columns, *filter(None, (options.id_column, options.title_column))]

    def unclaimed(usual: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in usual if not match_columns(named, {name: ()}))

    texts: list[tuple[str, ...]] = [(name,) for name in options.text_columns]
    return [
        (options.id_column,) if options.id_column else unclaimed(ID_NAMES),
        (options.title_column,) if options.title_column else unclaimed(TITLE_NAMES),
        *(texts or [unclaimed(TEXT_NAMES)]),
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
    if not any(text_keys):
        lacking["--text-column"] = " or ".join(map(repr, options.text_columns)) or "text (text, body, 本文…)"
    if options.id_column and not id_key:
        lacking["--id-column"] = repr(options.id_column)
    if options.title_column and not title_key:
        lacking["--title-column"] = repr(options.title_column)
    return lacking


def _record(cells: dict[str, Value], options: ReadOptions, where: str) -> Record | None:
    keys = _roles(tuple(cells), options)
    if not any(keys[1:]):
        return None
    if not options.text_columns and (not keys[2] or cells[keys[2]] == ""):  # Its text may be under another usual name.
        keys = [*keys[:2], _roles(tuple(key for key in cells if cells[key] != ""), options)[2] or keys[2]]
    id_, title, *texts = (_as_text(cells[key]) if key else "" for key in keys)
    columns = {key: value for key, value in cells.items() if key not in keys and value not in ("", [])}
    return Record(title.strip(), "\n".join(filter(None, texts)), id_.strip(), columns, where=where)


def _as_text(value: Value) -> str:
    if isinstance(value, list):
        return "\n".join(map(_as_text, value))
    # A data frame with a gap in a column of whole numbers writes them all as 1.0, 2.0...
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _flattened(row: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Value]]:
    for key, value in row.items():
        name = prefix + _SURROGATE.sub("\ufffd", key)
        if isinstance(value, dict):
            yield from _flattened(value, name + ".")
        elif isinstance(value, list):
            yield name, [scalar for scalar in map(_scalar, value) if scalar != ""]
        else:
            yield name, _scalar(value)


def _scalar(value: Any) -> Scalar:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, int | float):
        return value
    # An escape in JSON can make half a character, which no index could store.
    return _SURROGATE.sub("\ufffd", value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
