"""Excel files."""

import datetime
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any

from indexer.sources.opening import opening, refuse_huge_archive
from indexer.sources.options import ReadOptions
from indexer.sources.records import Record, is_prose, to_records, wanted_columns
from morph_analyzer.errors import InputError
from morph_analyzer.extras import require_extra
from morph_analyzer.files.rows import Row
from morph_analyzer.files.tables import MissingColumn, name_rows

# A sheet with more rows than this above its header is a form, all of which is worth finding.
_MAX_TITLE_ROWS = 3
_MAX_TITLE_CELLS = 2
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/main}"


def from_excel(file: IO[bytes], source: str, options: ReadOptions, on_error: Callable[[str], None]) -> Iterator[Record]:
    """Yields a record for each row of a table that has a text column, and one for the rest of each sheet."""
    openpyxl = require_extra("openpyxl", "office", f"reading {source}")
    with opening(source, "Excel"):
        refuse_huge_archive(file, source)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    for sheet in book.worksheets:
        with opening(source, "Excel"):
            sheet.reset_dimensions()  # Some programs write a size that is too small.
            numbered = enumerate(sheet.iter_rows(values_only=True), 1)
            rows = [(number, cells) for number, values in numbered if (cells := _cells(values))]
            shapes = list(_shape_texts(book._archive, sheet._worksheet_path))
        note = ""
        try:
            records, rest = _split_sheet(rows, f"{source}, sheet {sheet.title}", options, on_error)
        except MissingColumn as error:
            records, rest = [], rows
            if options.id_column or options.title_column or options.text_columns:
                note = f"{error}; the sheet is indexed as one document"
        if lines := [*(" ".join(filter(None, cells)) for _, cells in rest), *shapes]:
            records.append(Record("", "\n".join(lines), note=note))
        for record in records:
            record.part = sheet.title
            record.columns.setdefault("sheet", sheet.title)
            yield record


def _split_sheet(
    rows: list[Row], source: str, options: ReadOptions, on_error: Callable[[str], None]
) -> tuple[list[Record], list[Row]]:
    """Splits a sheet into its table's records and the other rows worth indexing, such as notes above the header."""
    try:
        named = list(name_rows(iter(rows), wanted_columns(options), source))
    except InputError:  # Cells lie outside the table.
        return [], rows
    if not named:
        return [], rows
    *above, header = (list(filter(None, cells)) for number, cells in rows if number < named[0][0])
    # In a form, 内容 labels the cell beside it and not a column.
    if (
        len(above) > _MAX_TITLE_ROWS
        or any(len(cells) >= max(len(header), 2) for cells in above)
        or any(map(is_prose, header))
    ):
        return [], rows
    records = list(to_records(((f"row {number}", row) for number, row in named), options, source, on_error))
    heading = [cell for cells in above for cell in cells]
    is_mere_title = len(heading) <= _MAX_TITLE_CELLS and not any(map(is_prose, heading))
    return records, rows if not records else [] if is_mere_title else rows[: len(above)]


def _shape_texts(archive: zipfile.ZipFile, sheet_path: str) -> Iterator[str]:
    """The paragraphs in text boxes and other shapes, which openpyxl does not read."""
    from openpyxl.packaging.relationship import get_dependents, get_rels_path
    from openpyxl.xml.functions import fromstring

    if (links := get_rels_path(sheet_path)) in archive.namelist():
        for link in get_dependents(archive, links):
            if link.Type.endswith("/drawing") and link.target in archive.namelist():
                for paragraph in fromstring(archive.read(link.target)).iter(_DRAWING + "p"):
                    pieces = (
                        "\n" if run.tag == _DRAWING + "br" else run.findtext(_DRAWING + "t", "") for run in paragraph
                    )
                    if text := "".join(pieces).strip():
                        yield text


def _cells(values: tuple[Any, ...]) -> list[str]:
    cells = []
    for value in values:
        if isinstance(value, datetime.datetime):
            value = value.isoformat(timespec="seconds").removesuffix("T00:00:00")
        elif isinstance(value, float):
            value = f"{value:.15g}"
        cells.append("" if value is None else str(value).replace("_x000D_", "").strip())
    while cells and not cells[-1]:
        cells.pop()
    return cells
