"""Reading user dictionaries: lists, our own CSV, and the formats of Kuromoji, MeCab, Sudachi and input methods."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any

from morph_analyzer.errors import InputError
from morph_analyzer.files.rows import Row, split_rows
from morph_analyzer.files.tables import HEADER_SEARCH_ROWS, Aliases, match_columns, name_cells
from morph_analyzer.files.text import read_lines
from morph_analyzer.lexicon import ime_format, sudachi_format
from morph_analyzer.lexicon.mecab_features import kana_reading
from morph_analyzer.lexicon.user_rows import PARSERS, layout_of, our_word
from morph_analyzer.lexicon.user_word import BadEntry, UserWord, make_word

MAX_ENTRIES = 1_000_000
_TOO_MANY = f"a user dictionary holds at most {MAX_ENTRIES:,} entries; remove some"
_MAX_FILE_BYTES = 1 << 30
_SAMPLE_ROWS = 200

_OUR_COLUMNS: Aliases = {
    "surface": ("surface form", "word", "term", "text", "表層形", "表記", "見出し", "見出し語", "単語", "語句", "用語"),
    "reading": ("readings", "yomi", "読み", "よみ", "ヨミ", "読み方", "読み仮名", "よみがな", "ふりがな", "フリガナ"),
    "pos": ("part of speech", "品詞", "品詞名"),
    "parts": ("segmentation", "split", "分割", "区切り", "構成語", "分かち書き"),
    "lemma": ("base form", "dictionary form", "原形", "基本形", "辞書形", "終止形"),
    "normalized": ("normalized form", "normalised", "正規化表記", "正規形", "代表表記"),
    "conjugation_type": ("conjugation type", "conjugation", "活用型", "活用"),
}
_KANA_LABELS = ("メモ", "コメント", "ノート", "カテゴリ", "カテゴリー")  # columns, not readings
_COST_COLUMN: Aliases = {"cost": ("コスト",)}
_SUDACHI_COLUMNS: Aliases = dict.fromkeys(sudachi_format.COLUMNS, ())

# MeCab and Sudachi have no comments, so # may start one of their words; and # alone may head a column of numbers.
_COMMENT = re.compile(r" *#(?![,;\t]+[^,;\t]|[^,;\t]*(?:[,;\t]-?\d*){2}[,;\t]-?\d+[,;\t])")


def read_user_words(source: str | os.PathLike[str] | Iterable[Any], *, encoding: str | None = None) -> list[UserWord]:
    """Read a file, or a list whose items are surfaces or dicts with the keys of `UserWord`."""
    if isinstance(source, str | os.PathLike):
        return _read_file(os.fspath(source), encoding)
    if isinstance(source, Mapping | bytes) or not isinstance(source, Iterable):
        raise InputError(f"a user dictionary must be a path or a list of words, not {type(source).__name__}")
    words = []
    for number, item in enumerate(source, 1):
        try:
            if number > MAX_ENTRIES:
                raise BadEntry(_TOO_MANY)
            words.append(_word_from_item(item))
        except BadEntry as error:
            raise InputError(f"user dictionary, entry {number}: {error}") from None
    return words


def _word_from_item(item: Any) -> UserWord:
    if isinstance(item, str):
        return make_word(item.strip(), "", (), [])
    if isinstance(item, UserWord):
        item = item._asdict()
    if not isinstance(item, Mapping):
        raise BadEntry(f"expected a string or a dict with a surface, not {type(item).__name__}")
    if unknown := item.keys() - _OUR_COLUMNS.keys():
        raise BadEntry(f"unknown key {min(map(repr, unknown))}; the keys are {', '.join(_OUR_COLUMNS)}")
    return our_word([_as_cell(name, item.get(name)) for name in _OUR_COLUMNS])


def _as_cell(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return (value or "").strip()
    may_be_list = name in ("pos", "parts")
    if may_be_list and isinstance(value, list | tuple) and all(isinstance(piece, str) for piece in value):
        return " ".join(value)
    raise BadEntry(f"{name} must be a string{' or a list of strings' * may_be_list}, not {repr(value)[:40]}")


def _read_file(path: str, encoding: str | None) -> list[UserWord]:
    rows = _read_rows(read_lines(path, encoding=encoding, max_bytes=_MAX_FILE_BYTES), path)
    words: list[UserWord] = []
    sudachi_rows: list[UserWord] = []
    references = []
    number = 0
    try:
        for count, (number, cells, layout) in enumerate(rows):
            if count == MAX_ENTRIES:
                raise BadEntry(_TOO_MANY)
            if layout == "sudachi":
                word = sudachi_format.parse_row(cells)
                sudachi_rows.append(word)
                if sudachi_format.is_only_a_part(cells):
                    continue
                if any(referred := sudachi_format.references(cells)):
                    references.append((number, len(words), *referred))
            elif layout == "ime" and ime_format.is_suppressed(cells):
                continue
            else:
                word = PARSERS[layout](cells)
            words.append(word)
        for number, index, base, split in references:  # noqa: B007 - the message below names the line
            words[index] = sudachi_format.resolve(words[index], base, split, sudachi_rows)
    except BadEntry as error:
        raise InputError(f"{path}, line {number}: {error}") from None
    return words


def _read_rows(lines: Iterator[str], source: str) -> Iterator[tuple[int, list[str], str]]:
    """Yields each row's line number, cells and format.

    A row of an input method may look just like one of ours, so the file as a whole decides between those two.
    """
    first_lines = list(islice(lines, _SAMPLE_ROWS))
    is_signed = any(map(ime_format.SIGNATURE.match, first_lines))
    comment = ime_format.COMMENT if is_signed else _COMMENT
    rows = split_rows(chain(first_lines, lines), source, comment=comment, rate=_count_telling_rows)
    top = list(islice(rows, _SAMPLE_ROWS))
    margin = _margin(top)
    sample = [_trimmed(cells, margin) for _, cells in top]
    has_tabs = any("\t" in line for line in first_lines)
    has_header = any(
        _is_our_header(cells, False) and not ime_format.fits(cells) for cells in sample[:HEADER_SEARCH_ROWS]
    )
    if has_header or not (is_signed or ime_format.is_export(sample, has_tabs)):
        return _rows_with_layout(chain(top, rows), source)
    return (
        (number, cells, "ime" if ime_format.belongs_to_export(cells, is_signed) else layout)
        for number, cells, layout in _by_shape(top, rows)
    )


def _rows_with_layout(rows: Iterator[Row], source: str) -> Iterator[tuple[int, list[str], str]]:
    """A header decides the format, or else each row's shape does."""
    top = list(islice(rows, HEADER_SEARCH_ROWS))
    for position, header in enumerate(top):
        below = chain(top[position + 1 :], rows)
        if {"IndexForm", "Cost"} <= match_columns(header[1], _SUDACHI_COLUMNS).keys():
            body = _by_name(header, below, _SUDACHI_COLUMNS, source, "sudachi")
        elif not _is_our_header(header[1], is_first=position == 0):
            continue
        elif len(header[1]) > 8 and match_columns(header[1], _COST_COLUMN):  # someone's labels for MeCab's columns
            body = _by_shape(top[position + 1 :], rows)
        else:
            body = _by_name(header, below, _OUR_COLUMNS, source, "ours")
        # What stands above a header is a title, unless it is plainly an entry.
        return chain(_by_shape([row for row in top[:position] if _has_reading(row[1])], iter(())), body)
    return _by_shape(top, rows)


def _count_telling_rows(rows: list[Row]) -> int:
    """Rates a guess at the separator, by counting the rows that have a kana reading or our column names."""
    return sum(
        _has_reading(cells) or ime_format.fits(cells) or len(match_columns(cells, _OUR_COLUMNS)) > 1
        for _, cells in rows
    )


def _has_reading(cells: list[str]) -> bool:
    return any(kana_reading(cell) for cell in cells[1:] if cell.strip() not in _KANA_LABELS)


def _by_name(
    header: Row, rows: Iterable[Row], columns: Aliases, source: str, layout: str
) -> Iterator[tuple[int, list[str], str]]:
    for number, named in name_cells(header, rows, columns, source):
        yield number, [named.get(name, "") for name in columns], layout


def _is_our_header(cells: list[str], is_first: bool) -> bool:
    found = match_columns(cells, _OUR_COLUMNS)
    if "surface" not in found:
        return False
    # 単語 is also a word that someone may list, so one name makes a header only at the top, with no reading beside it.
    beside = "".join(cells[found["surface"] + 1 :][:1])
    is_entry = _has_reading(cells) or beside.strip().isdigit()
    return len(found) > 1 or ((is_first or "surface" in cells) and not is_entry)


def _by_shape(top: list[Row], rest: Iterator[Row]) -> Iterator[tuple[int, list[str], str]]:
    margin = _margin(top)
    for number, cells in chain(top, rest):
        cells = _trimmed(cells, margin)
        while not cells[-1]:
            cells.pop()
        yield number, cells, layout_of(cells)


def _margin(rows: list[Row]) -> int:
    """Returns the number of empty columns on the left of a table."""
    return min((next(i for i, cell in enumerate(cells) if cell.strip()) for _, cells in rows), default=0)


def _trimmed(cells: list[str], margin: int) -> list[str]:
    cells = list(map(str.strip, cells))
    return cells[margin:] if margin and not any(cells[:margin]) else cells
