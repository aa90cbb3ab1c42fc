"""Reading user dictionaries: lists, our own CSV, and the formats of Kuromoji, MeCab and Sudachi."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any

from morph_analyzer.errors import InputError
from morph_analyzer.files.rows import Row, split_rows
from morph_analyzer.files.tables import HEADER_SEARCH_ROWS, Aliases, match_columns, name_cells
from morph_analyzer.files.text import read_lines
from morph_analyzer.lexicon import sudachi_format
from morph_analyzer.lexicon.mecab_features import parse_features
from morph_analyzer.lexicon.user_word import (
    BadEntry,
    UserWord,
    make_word,
    required_reading,
    same_text,
    typed_pos,
    typed_reading,
)

__all__ = ["UserWord", "read_user_words"]

MAX_ENTRIES = 1_000_000
_MAX_FILE_BYTES = 1 << 30

_OUR_COLUMNS: Aliases = {
    "surface": ("surface form", "word", "term", "text", "表層形", "表記", "見出し", "見出し語", "単語", "語句", "用語"),
    "reading": ("readings", "yomi", "読み", "よみ", "ヨミ", "読み方", "読み仮名", "よみがな", "ふりがな", "フリガナ"),
    "pos": ("part of speech", "品詞", "品詞名"),
    "parts": ("segmentation", "split", "分割", "区切り", "構成語", "分かち書き"),
}
_COST_COLUMN: Aliases = {"cost": ("コスト",)}
_SUDACHI_COLUMNS: Aliases = dict.fromkeys(sudachi_format.COLUMNS, ())

# MeCab and Sudachi have no comments, so # may start one of their words; and # alone may head a column of numbers.
_COMMENT = re.compile(r" *#(?![,;\t]+[^,;\t]|[^,;\t]*(?:[,;\t]-?\d*){2}[,;\t]-?\d+[,;\t])")
_IDS_AND_COST = re.compile(r"(?:(?:-?\d+|\*)?,){3}")


def read_user_words(source: str | os.PathLike[str] | Iterable[Any], *, encoding: str | None = None) -> list[UserWord]:
    """Read a file, or a list whose items are surfaces or `{"surface", "reading"?, "pos"?, "parts"?}`."""
    if isinstance(source, str | os.PathLike):
        return _read_file(os.fspath(source), encoding)
    if isinstance(source, Mapping | bytes) or not isinstance(source, Iterable):
        raise InputError(f"a user dictionary must be a path or a list of words, not {type(source).__name__}")
    words = []
    for number, item in enumerate(source, 1):
        try:
            _check_count(number)
            words.append(_word_from_item(item))
        except BadEntry as error:
            raise InputError(f"user dictionary, entry {number}: {error}") from None
    return words


def _check_count(count: int) -> None:
    if count > MAX_ENTRIES:
        raise BadEntry(f"a user dictionary holds at most {MAX_ENTRIES:,} entries; remove some")


def _word_from_item(item: Any) -> UserWord:
    if isinstance(item, str):
        return make_word(item.strip(), "", (), [])
    if isinstance(item, UserWord):
        item = item._asdict()
    if not isinstance(item, Mapping):
        raise BadEntry(f"expected a string or a dict with a surface, not {type(item).__name__}")
    if unknown := item.keys() - _OUR_COLUMNS.keys():
        raise BadEntry(f"unknown key {min(map(repr, unknown))}; the keys are surface, reading, pos and parts")
    return _our_word([_as_cell(name, item.get(name)) for name in _OUR_COLUMNS])


def _as_cell(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return (value or "").strip()
    may_be_list = name in ("pos", "parts")
    if may_be_list and isinstance(value, list | tuple) and all(isinstance(piece, str) for piece in value):
        return " ".join(value)
    raise BadEntry(f"{name} must be a string{' or a list of strings' * may_be_list}, not {repr(value)[:40]}")


def _read_file(path: str, encoding: str | None) -> list[UserWord]:
    rows = split_rows(read_lines(path, encoding=encoding, max_bytes=_MAX_FILE_BYTES), path, comment=_COMMENT)
    words: list[UserWord] = []
    splits = []
    only_parts = set()
    number = 0
    try:
        for number, cells, layout in _rows_with_layout(rows, path):
            _check_count(len(words) + 1)
            if layout == "sudachi":
                word, split = sudachi_format.parse_row(cells)
                if split:
                    splits.append((number, len(words), split))
                if sudachi_format.is_only_a_part(cells):
                    only_parts.add(len(words))
            else:
                word = _PARSERS[layout](cells)
            words.append(word)
        for number, index, split in splits:  # noqa: B007 - the message below names the line
            words[index] = sudachi_format.with_parts(words[index], split, words)
    except BadEntry as error:
        raise InputError(f"{path}, line {number}: {error}") from None
    return [word for index, word in enumerate(words) if index not in only_parts]


def _rows_with_layout(rows: Iterator[Row], source: str) -> Iterator[tuple[int, list[str], str]]:
    """A header tells the layout of all the rows below it. Without one, each row's shape does."""
    top = list(islice(rows, HEADER_SEARCH_ROWS))
    for position, header in enumerate(top):
        below = chain(top[position + 1 :], rows)
        if {"IndexForm", "Cost"} <= match_columns(header[1], _SUDACHI_COLUMNS).keys():
            named_rows = name_cells(header, below, _SUDACHI_COLUMNS, source)
            return ((number, sudachi_format.cells_in_order(named), "sudachi") for number, named in named_rows)
        if _is_our_header(header[1], is_first=position == 0):
            if len(header[1]) > 8 and match_columns(header[1], _COST_COLUMN):  # someone's labels for MeCab's columns
                return _by_shape(top[position + 1 :], rows)
            named_rows = name_cells(header, below, _OUR_COLUMNS, source)
            return ((number, [named.get(name, "") for name in _OUR_COLUMNS], "ours") for number, named in named_rows)
    return _by_shape(top, rows)


def _is_our_header(cells: list[str], is_first: bool) -> bool:
    found = match_columns(cells, _OUR_COLUMNS)
    if "surface" not in found:
        return False
    # 単語 is also a word that someone may list, so one name makes a header only at the top, with no reading beside it.
    beside = "".join(cells[found["surface"] + 1 :][:1])
    is_entry = any(typed_reading(cell) for cell in cells[1:] if cell.strip() != "メモ") or beside.strip().isdigit()
    return len(found) > 1 or (is_first and not is_entry)


def _by_shape(top: list[Row], rest: Iterator[Row]) -> Iterator[tuple[int, list[str], str]]:
    margin = min((next(i for i, cell in enumerate(cells) if cell.strip()) for _, cells in top), default=0)
    for number, cells in chain(top, rest):
        cells = list(map(str.strip, cells))
        if margin and not any(cells[:margin]):
            del cells[:margin]
        while not cells[-1]:
            cells.pop()
        yield number, cells, _layout(cells)


def _layout(cells: list[str]) -> str:
    if len(cells) > 4:
        return "sudachi" if sudachi_format.is_sudachi_row(cells) else "mecab"
    if len(cells) < 3:
        return "ours"
    # Where we have a part of speech, Kuromoji has readings, and so has the short form of Janome and Lindera.
    if len(cells) == 3:
        if not cells[1] or not typed_reading(cells[2]):
            return "ours"
        if same_text(cells[1], cells[0]):
            return "kuromoji"
        return "ours" if typed_reading(cells[1]) else "short"
    if same_text(cells[3].replace(" ", ""), cells[0]):
        return "ours"
    if typed_reading(cells[2]) or (cells[2].isascii() and same_text(cells[1], cells[0])):
        return "kuromoji"
    return "kuromoji" if same_text(cells[1], cells[0]) and not typed_reading(cells[1]) else "ours"


def _our_word(cells: list[str]) -> UserWord:
    surface, reading, pos, parts = (*cells, "", "", "")[:4]
    return make_word(surface, required_reading(reading), typed_pos(pos), [] if parts == "*" else parts.split())


def _kuromoji_word(cells: list[str]) -> UserWord:
    surface, parts, readings, pos = (*cells, "")[:4]
    return make_word(surface, typed_reading(readings), typed_pos(pos.partition("#")[0]), parts.split())


def _short_word(cells: list[str]) -> UserWord:
    surface, pos, reading = cells
    return make_word(surface, typed_reading(reading), typed_pos(pos), [])


def _mecab_word(cells: list[str]) -> UserWord:
    if not _IDS_AND_COST.fullmatch(f"{cells[1]},{cells[2]},{cells[3]},"):
        cure = "write surface, reading, pos, parts; or, for MeCab, numbers in the second to fourth cells"
        raise BadEntry(f"a row of {len(cells)} cells fits no known format; {cure}")
    features = parse_features(cells[0], cells[4:])
    return make_word(cells[0], features.reading, features.pos, [])


_PARSERS = {"ours": _our_word, "kuromoji": _kuromoji_word, "short": _short_word, "mecab": _mecab_word}
