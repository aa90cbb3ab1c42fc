"""Finds the tables on a sheet, as people lay them out: under titles, with merged cells, and with notes beside them."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from indexer.cells import Layout
from indexer.document import MAX_COLUMNS
from indexer.sources.options import ReadOptions
from indexer.sources.records import Record, column_names, is_prose, to_records, wanted_columns
from indexer.sources.sheets.number_formats import Cell
from morph_analyzer.errors import InputError
from morph_analyzer.files.tables import HEADER_SEARCH_ROWS, MissingColumn, find_header, match_columns

MAX_CELLS = 10_000_000
_MAX_HEADER_ROWS = 4
_MAX_TITLE_ROWS = 3
_MAX_TITLE_CELLS = 2
# With fewer rows of several cells, nobody would expect a document for each.
_LEAST_LIST_ROWS = 3
_REMARK_SIGNS = ("※", "←", "→", "＊")

_Cells = dict[int, Cell]


class Merge(NamedTuple):
    """How many rows and columns a merged cell takes."""

    height: int
    width: int


_SINGLE = Merge(1, 1)


@dataclass
class Sheet:
    """Holds only the cells that are not empty, by row and column. A merge is listed under its top left cell."""

    source: str
    name: str
    rows: dict[int, _Cells] = field(default_factory=dict)
    merges: dict[tuple[int, int], Merge] = field(default_factory=dict)
    shapes: list[str] = field(default_factory=list)
    size: int = 0

    @property
    def label(self) -> str:
        return f"{self.source}, sheet {self.name}"

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell.shown:
            self.grow(1)
            self.rows.setdefault(row, {})[column] = cell

    def grow(self, cells: int) -> None:
        self.size += cells
        if self.size > MAX_CELLS:
            raise InputError(f"{self.label} is over the limit of {MAX_CELLS:,} cells; split it")

    def merge_at(self, row: int, column: int) -> Merge:
        return self.merges.get((row, column), _SINGLE)


def from_sheets(sheets: Iterable[Sheet], options: ReadOptions, on_error: Callable[[str], None]) -> Iterator[Record]:
    """Yields a record for each row of a table, and one for the rest of each sheet."""
    for sheet in sheets:
        for record in _Reader(sheet, options, on_error).records():
            record.part = sheet.name
            record.columns.setdefault("sheet", sheet.name)
            yield record


class _Reader:
    """Reads one sheet. A list of `rows` holds their numbers."""

    def __init__(self, sheet: Sheet, options: ReadOptions, on_error: Callable[[str], None]) -> None:
        self._sheet, self._options, self._on_error = sheet, options, on_error
        self._wanted = wanted_columns(options)
        self._id, _, *self._texts = (names[0] for names in column_names(options))
        self._rest: list[int] = []
        self._ids: set[str] = set()
        self._note = ""

    def records(self) -> Iterator[Record]:
        for rows in self._blocks():
            yield from self._table(rows)
        lines = [" ".join(self._shown(row)) for row in sorted(self._rest)] + self._sheet.shapes
        if lines and not self._note and len(self._rest) == len(self._sheet.rows):
            self._note = self._note_on_no_table()
        if lines:
            yield Record("", "\n".join(lines), note=self._note)

    def _note_on_no_table(self) -> str:
        if self._options.dropped_columns:
            return f"{self._sheet.label} has no table, so no column is dropped; it is indexed as one document"
        if sum(len(cells) > 1 for cells in self._sheet.rows.values()) < _LEAST_LIST_ROWS:
            return ""
        cure = "if each row should be one, name a column with --title-column"
        return f"{self._sheet.label} is not taken for a table, so it is indexed as one document; {cure}"

    def _shown(self, row: int) -> list[str]:
        return [cell.shown for _, cell in sorted(self._sheet.rows[row].items())]

    def _blocks(self) -> Iterator[list[int]]:
        """Cuts the sheet before each further header that follows an empty row or a heading."""
        rows = sorted(self._sheet.rows)
        headers = [
            place
            for place, row in enumerate(rows)
            if len(self._sheet.rows.get(row - 1, ())) <= 1 and len(match_columns(self._shown(row), self._wanted)) > 1
        ]
        yield from (rows[start:end] for start, end in pairwise([0, *headers[1:], len(rows)]) if start < end)

    def _table(self, rows: list[int]) -> list[Record]:
        header = self._header(rows)
        above, body = [row for row in rows if row < min(header)], [row for row in rows if row > max(header)]
        side_notes = self._take_side_notes(header, body)
        names = _names(list(header.values()))
        found = match_columns(list(names.values()), self._wanted)
        roles = {role: list(names)[place] for role, place in found.items()}
        has_text = any(text in roles for text in self._texts)
        is_asked_for = self._options.id_column or self._options.title_column or self._options.text_columns
        records: list[Record] = []
        if self._is_table(above, header, body, has_text or bool(is_asked_for)):
            try:
                records, others = self._rows(body, header, names, roles)
            except MissingColumn as error:
                self._note = f"{error}; the sheet is indexed as one document" if is_asked_for else ""
        ids = [record.id for record in records if record.id]
        # In a printed list, 番号 starts again in each section.
        if not records or (not has_text and not is_asked_for and len(set(ids) - self._ids) < len(ids)):
            self._rest += rows
            return []
        self._ids.update(ids)
        records[0].text = "\n".join(filter(None, (records[0].text, *side_notes)))
        heading = [cell for row in above for cell in self._shown(row)]
        if not has_text and (above or others):  # Only its headings say what a table of figures is about.
            self._rest += [*above, *header, *others]
        elif others or len(heading) > _MAX_TITLE_CELLS or any(map(is_prose, heading)):
            self._rest += [*above, *others]
        return records

    def _header(self, rows: list[int]) -> dict[int, _Cells]:
        """Returns the rows of the likeliest header, with each merged cell in all the places that it covers."""
        top = rows[: HEADER_SEARCH_ROWS + _MAX_HEADER_ROWS]
        spread: dict[int, _Cells] = {row: {} for row in top}
        joined = set()  # the rows that share a cell with the row above
        for place, row in enumerate(top):
            cells = self._sheet.rows[row]
            for column, cell in cells.items():
                height, width = self._sheet.merge_at(row, column)
                width = width if len(cells) > 1 else 1  # A title is no wider for being merged.
                covered = [other for other in top[place:] if other < row + height]
                self._sheet.grow(max(width * len(covered) - 1, 0))
                joined.update(covered[1:])
                for other in covered:
                    spread[other].update(dict.fromkeys(range(column, column + width), cell))
        candidates = [(row, [_label(cell) for cell in spread[row].values()]) for row in top[:HEADER_SEARCH_ROWS]]
        first = last = find_header(candidates, self._wanted, ())
        while first and (top[first] in joined or self._names_groups(top[first - 1], top[first])):
            first -= 1
        while last + 1 < len(top) and (
            top[last + 1] in joined or self._names_members(top[last + 1], top[last], spread)
        ):
            last += 1
        return {row: spread[row] for row in top[first : last + 1]}

    def _take_side_notes(self, header: dict[int, _Cells], body: list[int]) -> list[str]:
        """Removes and returns the remarks to the right of a header, which stand apart or over nothing."""
        last_used = max((max(self._sheet.rows[row]) for row in body), default=0)
        notes = []
        for cells in header.values():
            for column in sorted(cells, reverse=True)[:-2]:
                text = cells[column].shown
                is_remark = is_prose(text) or text.startswith(_REMARK_SIGNS)
                if not is_remark or (column <= last_used and column - 1 in cells):
                    break
                notes.append(cells.pop(column).shown)
        return list(dict.fromkeys(notes))

    def _names_groups(self, row: int, below: int) -> bool:
        """Whether the row only puts names over groups of the columns below."""
        columns = self._sheet.rows[row]
        are_merged = all(self._sheet.merge_at(row, column).width > 1 for column in columns)
        return row + 1 == below and are_merged and len(self._sheet.rows[below]) > len(columns) > 1

    def _names_members(self, row: int, above: int, spread: dict[int, _Cells]) -> bool:
        """Whether the row only names the columns of groups, as 部署 and 氏名 do under 担当."""
        cells, named = self._sheet.rows[row], self._sheet.rows[above]
        members = [column for column in cells if column not in named and column - 1 in cells]
        are_grouped = all(column not in named or (column + 1 in cells and column + 1 not in named) for column in cells)
        is_below_names = min(cells) > min(spread[above]) or all(column in spread[above] for column in cells)
        return (
            row == above + 1 and bool(members) and are_grouped and is_below_names and all(map(_is_name, cells.values()))
        )

    def _is_table(self, above: list[int], header: dict[int, _Cells], body: list[int], has_text: bool) -> bool:
        """In a form, 内容 labels the cell beside it and not a column. All of a form is worth finding together."""
        labels = [cell for cells in header.values() for cell in cells.values()]
        width = len({column for row in header for column in self._sheet.rows[row] if column in header[row]})
        widest_above = max((len(self._sheet.rows[row]) for row in above), default=0)
        if len(header) > _MAX_HEADER_ROWS or len(above) > max(_MAX_TITLE_ROWS, len(body)):
            return False
        if has_text:
            # A survey's columns are named by whole questions, so a command that names one means a table.
            is_named = self._options.keeps_rows and bool(self._options.text_columns)
            return widest_above < max(width, 2) and (is_named or not any(is_prose(cell.shown) for cell in labels))
        full_rows = sum(2 * len(self._sheet.rows[row]) > width for row in body)
        is_regular = max(2, 2 * widest_above - 1) < width < MAX_COLUMNS - 1 and full_rows >= max(2, 0.7 * len(body))
        return is_regular and all(map(_is_name, labels))

    def _rows(
        self, body: list[int], header: dict[int, _Cells], names: dict[int, str], roles: dict[str, int]
    ) -> tuple[list[Record], list[int]]:
        """Returns the records, and the rows that are only a heading or a footnote."""
        entries: dict[str, dict[int, list[Cell]]] = {}
        others = []
        reaching: dict[int, tuple[int, Cell]] = {}  # by column, a cell that is merged downwards and its last row
        own_columns = {column for role, column in roles.items() if role != self._id}
        keys = [roles[self._id]] if self._id in roles else list(own_columns)
        repeats = [self._sheet.rows[row] for row in header]
        entry: dict[int, list[Cell]] = {}
        for row in body:
            cells = self._sheet.rows[row]
            reaching = {column: merged for column, merged in reaching.items() if merged[0] >= row}
            self._sheet.grow(len(reaching))
            if cells in repeats:
                continue
            if entry and keys and all(key in reaching for key in keys):  # One record takes several rows.
                for column, cell in cells.items():
                    entry.setdefault(column, []).append(cell)
            elif not reaching and self._is_remark(row, names, own_columns):
                others.append(row)
            else:
                inherited = {column: [cell] for column, (_, cell) in reaching.items()}
                entry = entries[f"row {row}"] = inherited | {column: [cell] for column, cell in cells.items()}
            for column, cell in cells.items():
                if (height := self._sheet.merge_at(row, column).height) > 1:
                    reaching[column] = row + height - 1, cell
        self._sheet.grow(len(entries) * len(names) // 10)  # Empty cells cost time too.
        named = ((where, _named(entry, names)) for where, entry in entries.items())
        records = list(to_records(named, self._options, self._sheet.label, self._on_error))
        for record in records:
            self._complete(record, entries[record.where], names)
        return records, others

    def _is_remark(self, row: int, names: dict[int, str], own_columns: set[int]) -> bool:
        cells = self._sheet.rows[row]
        column = min(cells)
        is_across = column + 1 in names and self._sheet.merge_at(row, column).width > 1
        is_alone = len(cells) == 1 and len(names) > 1 and (is_across or column not in own_columns)
        return (is_alone and not cells[column].value.isdecimal()) or not any(column in names for column in cells)

    def _complete(self, record: Record, entry: dict[int, list[Cell]], names: dict[int, str]) -> None:
        """Gives the kept columns their values, and adds to the text what only the sheet shows, and the side notes."""
        extras = []
        for column, cells in sorted(entry.items()):
            if column not in names:
                extras += [cell.shown for cell in cells]
            elif names[column] in record.columns:
                record.columns[names[column]] = [cell.value for cell in cells] if cells[1:] else cells[0].value
                if Layout.unpacked(record.layout).searches(names[column]):
                    extras += [cell.shown for cell in cells if cell.shown != cell.value]
        record.text = "\n".join(filter(None, (record.text, " ".join(extras))))


def _label(cell: Cell) -> str:
    return "".join(map(str.strip, cell.shown.splitlines()))


def _is_name(cell: Cell) -> bool:
    return any(map(str.isalpha, cell.value.replace("T", ""))) and not is_prose(cell.shown)


def _names(header: list[_Cells]) -> dict[int, str]:
    """Names each column by its lowest label, or by all its labels if that is not enough, as in 出発.時刻."""
    paths: dict[int, list[str]] = {}
    for column in sorted({column for row in header for column in row}):
        # What lies wholly under the merged cell of its left neighbour is no column of its own.
        if any(row.get(column) is not row.get(column - 1) for row in header):
            paths[column] = list(dict.fromkeys(_label(row[column]) for row in header if column in row))
    uses = Counter(path[-1] for path in paths.values())
    names: dict[str, int] = {}
    for column, path in paths.items():
        name = path[-1] if uses[path[-1]] == 1 else ".".join(path)
        while name in names:
            name += f" ({column})"
        names[name] = column
    return {column: name for name, column in names.items()}


def _named(entry: dict[int, list[Cell]], names: dict[int, str]) -> dict[str, str | list[str]]:
    shown = {name: [cell.shown for cell in entry.get(column, ())] for column, name in names.items()}
    return {name: texts if texts[1:] else "".join(texts) for name, texts in shown.items()}
