"""Excel workbooks: .xlsx through openpyxl, and the older .xls through xlrd."""

import datetime
import io
import re
from collections.abc import Callable, Iterator
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from indexer.sources.ooxml import Package, link_id, local_name
from indexer.sources.opening import opening
from indexer.sources.options import ReadOptions
from indexer.sources.records import Record
from indexer.sources.sheets.layout import Merge, Sheet, from_sheets
from indexer.sources.sheets.number_formats import JAPANESE_FORMATS, to_cell
from morph_analyzer.extras import require_extra

_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_TRANSITIONAL = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PREFIX = "{" + _TRANSITIONAL.decode() + "}"
_ESCAPED_CONTROL = re.compile("_x00([01][0-9A-F]|5F)_", re.IGNORECASE)
_CONTROLS = {"09": "\t", "0A": "\n", "5F": "_"}


def from_excel(file: IO[bytes], source: str, options: ReadOptions, on_error: Callable[[str], None]) -> Iterator[Record]:
    return from_sheets(_sheets(file, source), options, on_error)


def _sheets(file: IO[bytes], source: str) -> Iterator[Sheet]:
    """Either kind of workbook is often found under the other's extension."""
    is_archive = file.read(2) == b"PK"
    file.seek(0)
    sheets = _xlsx_sheets(file, source) if is_archive else _xls_sheets(file, source)
    while True:
        with opening(source, "Excel"):
            sheet = next(sheets, None)
        if sheet is None:
            return
        yield sheet


def _xlsx_sheets(file: IO[bytes], source: str) -> Iterator[Sheet]:
    # Only its parser of rows is used. Its load_workbook hides merged cells or holds every empty one, turns numbers
    # into dates by a guess, and refuses a file for an unusual font or filter.
    require_extra("openpyxl", "office", f"reading {source}")
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel
    from openpyxl.worksheet._reader import WorkSheetParser
    from openpyxl.worksheet.cell_range import CellRange

    package = Package(file, source)
    book, links = package.xml(package.main, "workbook"), package.links(package.main)
    from_1904 = any(each.get("date1904") in ("1", "true") for each in book.iterfind("{*}workbookPr"))
    strings, codes = _shared_strings(package), _format_codes(package)
    for listed in filter(link_id, book.iterfind("{*}sheets/{*}sheet")):  # A module of macros has no link.
        sheet, part = Sheet(source, listed.get("name", "")), links[link_id(listed)].part
        parser = WorkSheetParser(None, strings, data_only=True)
        for element in _elements(package, part, "row", "mergeCell"):
            if local_name(element) == "mergeCell":
                merged = CellRange(element.get("ref"))
                sheet.merges[merged.min_row, merged.min_col] = Merge(merged.size["rows"], merged.size["columns"])
                continue
            for cell in parser.parse_row(element)[1]:
                if (value := cell["value"]) is None:
                    continue
                code = codes.get(cell["style_id"] or 0, "")
                if isinstance(value, str):
                    value = _ESCAPED_CONTROL.sub(lambda escape: _CONTROLS.get(escape[1].upper(), ""), value)
                elif isinstance(value, datetime.date | datetime.time | datetime.timedelta):  # as Strict files have
                    value, code = to_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH), code or "yyyy/m/d"
                sheet.put(cell["row"], cell["column"], to_cell(value, code, from_1904=from_1904))
        sheet.shapes = package.drawn_lines(part)
        yield sheet


def _elements(package: Package, part: str, *names: str) -> Iterator[Element]:
    """Yields the elements of these names one at a time, in the Transitional namespace, which openpyxl expects."""
    for _, element in iterparse(io.BytesIO(package.read(part).replace(_STRICT, _TRANSITIONAL))):
        if element.tag.removeprefix(_PREFIX) in names:
            yield element
            element.clear()


def _shared_strings(package: Package) -> list[str]:
    """Leaves out the readings that Excel stores with whatever was typed in Japanese."""
    return [
        "".join(run.text or "" for path in (f"{_PREFIX}t", f"{_PREFIX}r/{_PREFIX}t") for run in item.iterfind(path))
        for part in package.linked(package.main, "sharedStrings")
        for item in _elements(package, part, "si")
    ]


def _format_codes(package: Package) -> dict[int, str]:
    """Returns the number format of each cell style."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    for part in package.linked(package.main, "styles"):
        styles = package.xml(part)
        codes = {**BUILTIN_FORMATS, **JAPANESE_FORMATS, 0: ""}
        for own in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(own.get("numFmtId", 0))] = own.get("formatCode", "")
        numbers = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {style: codes.get(number, "") for style, number in enumerate(numbers)}
    return {}


def _xls_sheets(file: IO[bytes], source: str) -> Iterator[Sheet]:
    xlrd = require_extra("xlrd", "office", f"reading {source}")
    if not (data := file.read()):
        raise ValueError("an empty file")
    settings = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=data, **settings) as book:
        codes = {number: each.format_str or "" for number, each in book.format_map.items()} | JAPANESE_FORMATS
        for number in range(book.nsheets):
            stored = book.sheet_by_index(number)
            sheet = Sheet(source, stored.name)
            for row, cells in enumerate(stored.get_rows(), 1):
                for column, cell in enumerate(cells, 1):
                    if (value := cell.value) == "":
                        continue
                    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
                        value = bool(value)
                    elif cell.ctype == xlrd.XL_CELL_ERROR:
                        value = xlrd.error_text_from_code.get(value, "")
                    code = codes.get(book.xf_list[cell.xf_index].format_key, "")
                    sheet.put(row, column, to_cell(value, code, from_1904=bool(book.datemode)))
            for top, below, left, beyond in stored.merged_cells:
                sheet.merges[top + 1, left + 1] = Merge(max(below - top, 1), max(beyond - left, 1))
            book.unload_sheet(number)
            yield sheet
