"""Tables with a header: finding it, and naming each row's cells by it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, pairwise

from morph_analyzer.errors import InputError
from morph_analyzer.files.rows import Row, split_rows
from morph_analyzer.files.text import MAX_STREAM_BYTES, File, name_of, read_lines

Aliases = Mapping[str, Sequence[str]]
OnError = Callable[[str], None] | None

HEADER_SEARCH_ROWS = 20
_IGNORED_IN_NAMES = re.compile(r"[\s\u200b\ufeff]+|(?<=.)[-_]")


class MissingColumn(InputError):
    """A table lacks a required `column`. `problem` is the message without its cure, for a caller that has its own."""

    def __init__(self, message: str, column: str = "", problem: str = "") -> None:
        super().__init__(message)
        self.column, self.problem = column, problem


def read_table(
    path: File,
    columns: Aliases,
    *,
    required: Collection[str] = (),
    separator: str | None = None,
    encoding: str | None = None,
    max_bytes: int = MAX_STREAM_BYTES,
    on_error: OnError = None,
    keep_names: bool = False,
    on_note: OnError = None,
) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row below the header, as the number of its first line and its cells by column name.

    `columns` gives the other names under which each wanted column may appear, best first. Columns that are not asked
    for keep the name that the header gives them, as all do with `keep_names`. With `on_error`, a row that is too long
    is reported and left out. `on_note` is told of rows above the header that are as full as it is, and may be data.
    """
    source = name_of(path)
    columns = {**dict.fromkeys(required, ()), **columns}

    def most_matches(rows: list[Row]) -> int:
        return max((len(match_columns(cells, columns)) for _, cells in rows[:HEADER_SEARCH_ROWS]), default=0)

    rows = split_rows(read_lines(path, encoding=encoding, max_bytes=max_bytes), source, separator, rate=most_matches)
    yield from name_rows(rows, columns, source, required, on_error, keep_names, on_note)


def name_rows(
    rows: Iterator[Row],
    columns: Aliases,
    source: str,
    required: Collection[str] = (),
    on_error: OnError = None,
    keep_names: bool = False,
    on_note: OnError = None,
) -> Iterator[tuple[int, dict[str, str]]]:
    """`read_table` for rows that are already cut into cells."""
    top = list(islice(rows, HEADER_SEARCH_ROWS))
    if not top:
        return
    position = find_header(top, columns, required)
    if position and not required and not match_columns(top[position][1], columns):
        position -= _is_header_with_blanks(top[position - 1], top[position])
    header = top[position]
    found = match_columns(header[1], columns)
    for name in required:
        if name not in found:
            present = ", ".join(repr(cell.strip()[:30]) for cell in header[1][:20] if cell.strip())
            cure = "name one " + " or ".join(dict.fromkeys((name, *columns[name])))
            problem = f"{source}, line {header[0]}: no {name} column among {present}"
            raise MissingColumn(f"{problem}; {cure}", name, problem)
    if on_note and (passed := [str(row[0]) for row in top[:position] if _width(row) >= _width(header)]):
        lines = f"line{'s' * (len(passed) > 1)} {', '.join(passed)}"
        cure = "if that is data, give the first row a usual column name, such as title or text"
        on_note(f"{source}: line {header[0]} is taken as the header, which leaves out {lines}; {cure}")
    yield from name_cells(header, chain(top[position + 1 :], rows), columns, source, on_error, keep_names)


def match_columns(cells: list[str], columns: Aliases) -> dict[str, int]:
    """Treats the cells as a header, and returns the position of each wanted column that it names."""
    positions = {_fold(cell): position for position, cell in enumerate(cells) if len(cell) < 200}
    found = {}
    for name, aliases in columns.items():
        for alias in map(_fold, (name, *aliases)):
            if alias in positions:
                found[name] = positions.pop(alias)
                break
    return found


def name_cells(
    header: Row, rows: Iterable[Row], columns: Aliases, source: str, on_error: OnError = None, keep_names: bool = False
) -> Iterator[tuple[int, dict[str, str]]]:
    names = _column_names(header, columns, source, keep_names)
    unnamed = [name for name, cell in zip(names, header[1], strict=True) if not cell.strip()]
    width = len(names)
    for number, cells in rows:
        if len(cells) != width:
            if "".join(cells[width:]).strip():
                cure = "put quotes around a cell that holds the separator, or name every column"
                problem = f"{source}, line {number}: more cells than the header's {width}; {cure}"
                if not on_error:
                    raise InputError(problem)
                on_error(problem)
                continue
            cells = cells[:width] + [""] * (width - len(cells))
        elif cells == header[1]:  # Tables that were joined end to end repeat it.
            continue
        named = dict(zip(names, map(str.strip, cells), strict=True))
        for name in unnamed:
            if not named[name]:
                del named[name]
        yield number, named


def _fold(name: str) -> str:
    return _IGNORED_IN_NAMES.sub("", unicodedata.normalize("NFKC", name).casefold().strip())


def find_header(rows: list[Row], columns: Aliases, required: Collection[str]) -> int:
    """Returns the header's position: the row that names the most wanted columns, or else the first of full width."""
    widths = list(map(_width, rows))
    counts = Counter(widths)
    usual_width = max(counts, key=lambda width: (width > 1, counts[width], width))

    def merit(position: int) -> tuple[int, int, bool]:
        found = match_columns(rows[position][1], columns)
        return sum(name in found for name in required), len(found), widths[position] >= usual_width

    best = max(range(len(rows)), key=merit)
    if merit(best)[:2] == (0, 1):
        # Below a row as wide, a lone 質問 or 記事 is more likely a category than a column's name.
        # Two cells that an empty row sets apart are rather a label and its value, such as the date of an export.
        least = max(widths[best], usual_width, 2)
        full = (above for above in range(best) if widths[above] >= least)
        return next((above for above in full if widths[above] > 2 or not _has_gap(rows[above : best + 1])), best)
    return best


def _width(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row[1])


def _has_gap(rows: list[Row]) -> bool:
    """Whether an empty row lies between any two of these."""
    return any(number + 1 + "".join(cells).count("\n") < below for (number, cells), (below, _) in pairwise(rows))


def _is_header_with_blanks(row: Row, below: Row) -> bool:
    """Tells a header that leaves a few columns unnamed, as pandas does its index, from a title or a date above one."""
    cells, width = row[1], len(below[1])
    if _has_gap([row, below]):
        return False
    names = [cell for cell in cells if cell.strip()]
    if len(names) < 2 or names != cells[cells.index(names[0]) :][: len(names)]:
        return 4 * len(names) > 3 * width
    return len(cells) == width and 3 * len(names) >= 2 * width and not any(map(str.isdecimal, names[1]))


def _column_names(header: Row, columns: Aliases, source: str, keep_names: bool) -> list[str]:
    number, cells = header
    wanted = {position: name for name, position in match_columns(cells, columns).items()}
    uses = Counter(map(_fold, cells))
    taken = set() if keep_names else set(columns)
    names = []
    for position, cell in enumerate(cells):
        if position in wanted:
            if uses[_fold(cell)] > 1:
                raise InputError(f"{source}, line {number}: two columns are called {cell.strip()!r}; rename one")
            name = cell.strip() if keep_names else wanted[position]
        else:
            name = cell.strip() or f"column {position + 1}"
            while name in taken:
                name += f" ({position + 1})"
        taken.add(name)
        names.append(name)
    return names
