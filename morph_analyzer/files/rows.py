"""Splits delimited text into rows of cells, detecting the separator."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from morph_analyzer.errors import InputError
from morph_analyzer.files.text import MAX_LINE_CHARACTERS, MAX_STREAM_BYTES, File, name_of, read_lines

Row = tuple[int, list[str]]
NumberedLines = Iterable[tuple[int, str]]

# In order of preference, each with the share of the rows that it must split to be taken without other evidence.
_SEPARATORS = {"\t": 0.0, ",": 0.0, ";": 0.5, "，": 1.0}
_CODE_FENCE = re.compile(r"```\w*\s*")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\t,; ]*', re.IGNORECASE)
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 1_000_000
_DITTO_MARK = '"'


def read_rows(
    path: File, *, separator: str | None = None, encoding: str | None = None, max_bytes: int = MAX_STREAM_BYTES
) -> Iterator[Row]:
    """Each row that is not empty, as the number of its first line and its cells."""
    return split_rows(read_lines(path, encoding=encoding, max_bytes=max_bytes), name_of(path), separator)


def split_rows(
    lines: Iterable[str],
    source: str,
    separator: str | None = None,
    *,
    comment: re.Pattern[str] | None = None,
    rate: Callable[[list[Row]], int] = lambda rows: 0,
) -> Iterator[Row]:
    """Splits lines into rows, skipping those that match `comment`. `rate` scores each candidate separator's rows."""
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise InputError(f"{separator!r} cannot separate cells; give one character, such as a comma or a tab")
    numbered = enumerate(lines, 1)
    sample = _take_sample(numbered)
    if sample and (declared := _SEPARATOR_LINE.fullmatch(sample[0][1])) and declared[1] != '"':
        separator = separator or declared[1]
        del sample[0]

    def fitness(candidate: str) -> tuple[int, int, int]:
        rows: list[Row] = []
        with suppress(InputError):  # A wrong separator, or the end of the sample, may break a quoted cell.
            rows.extend(_parse(sample, source, candidate, comment))
        widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
        if widths.total() <= _SEPARATORS[candidate] * len(rows):
            return rate(rows), 0, 0
        return rate(rows), widths.total(), max(widths.values())

    if separator is None:
        fitnesses = {candidate: fitness(candidate) for candidate in _SEPARATORS}
        separator = max(fitnesses, key=fitnesses.__getitem__)
        if fitnesses[separator] == fitnesses[","] and not fitnesses[","][1]:  # a single column
            separator = ","
    yield from _parse(chain(sample, numbered), source, separator, comment)


def _take_sample(lines: NumberedLines) -> list[tuple[int, str]]:
    sample: list[tuple[int, str]] = []
    size = filled = 0
    for number, line in lines:
        if sample or line.strip():
            sample.append((number, line))
            size += len(line) + 1
            filled += bool(line) and not line.startswith("#")
            if filled >= _SAMPLE_LINES or size >= _SAMPLE_CHARACTERS:
                break
    return sample


def _parse(lines: NumberedLines, source: str, separator: str, comment: re.Pattern[str] | None) -> Iterator[Row]:
    unread = iter(lines)
    peeked: deque[tuple[int, str]] = deque()

    def in_order() -> Iterator[tuple[int, str]]:
        for numbered in unread:
            yield numbered
            while peeked:
                yield peeked.popleft()

    def upcoming() -> Iterator[str]:
        yield from (line for _, line in peeked)
        for numbered in unread:
            peeked.append(numbered)
            yield numbered[1]

    lines = in_order()
    width = 0
    uses_dittos = False
    for number, line in lines:
        if (comment and comment.match(line)) or (line[:1] == "`" and _CODE_FENCE.fullmatch(line)):
            continue
        if '"' not in line:
            cells = line.split(separator)
        elif _has_dittos(cells := line.split(separator), width) and (
            uses_dittos or cells.count(_DITTO_MARK) % 2 == 0 or _are_whole_rows(upcoming(), separator, width)
        ):
            uses_dittos = True
        elif line[0] == line[-1] == '"' and line.count('"') == 2 * len(cells := line[1:-1].split(f'"{separator}"')):
            pass  # Every cell is in quotes and holds none, as many programs write them.
        else:
            try:
                cells = _quoted_row(line, lines, separator)
            except csv.Error:
                cure = 'close it at the end of the cell, and write a quote inside a cell as ""'
                raise InputError(f"{source}, line {number}: a quoted cell does not end properly; {cure}") from None
        if cells[0].strip() or "".join(cells).strip():
            width = len(cells)
            yield number, cells


def _has_dittos(cells: list[str], width: int) -> bool:
    """Whether a line that is split at every separator is a whole row, with lone quotes and no quoted cell."""
    return (
        _DITTO_MARK in cells
        and len(cells) == width > 1
        and all(cell == _DITTO_MARK or cell.strip().strip('"') == cell.strip() for cell in cells)
    )


def _are_whole_rows(lines: Iterable[str], separator: str, width: int) -> bool:
    """Whether the lines up to the next quote are rows of their own, and not the rest of a quoted cell."""
    for line in islice(filter(None, lines), _SAMPLE_LINES):
        cells = line.split(separator)
        if '"' in line:
            return _has_dittos(cells, width)
        if len(cells) != width:
            return False
    return True


def _quoted_row(first: str, following: Iterator[tuple[int, str]], separator: str) -> list[str]:
    def row_lines() -> Iterator[str]:
        yield first + "\n"
        size = len(first)
        for _, line in following:
            size += len(line) + 1
            if size > MAX_LINE_CHARACTERS:
                return
            yield line + "\n"

    if csv.field_size_limit() < MAX_LINE_CHARACTERS:  # The default is less than many a document.
        csv.field_size_limit(MAX_LINE_CHARACTERS)
    reader = csv.reader(row_lines(), delimiter=separator, skipinitialspace=separator != " ", strict=True)
    try:
        return next(reader)
    except csv.Error:
        if reader.line_num > 1:
            raise
        return _typed_row(first, separator)


def _typed_row(line: str, separator: str) -> list[str]:
    """Parses a hand-typed row that is invalid CSV but unambiguous: spaces after a quote, or a cell like `"猫"とは`."""
    stop = re.escape(separator)
    cell = re.compile(rf' *"((?:[^"]|"")*)" *{stop}|( *"[^"{stop}]*"[^{stop}]*|(?! *")[^{stop}]*){stop}')
    line += separator
    cells = []
    position = 0
    while position < len(line):
        match = cell.match(line, position)
        if not match:
            raise csv.Error
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        position = match.end()
    return cells
