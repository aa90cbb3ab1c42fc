"""OpenDocument texts, presentations and spreadsheets, as LibreOffice saves them."""

import re
import zipfile
from collections.abc import Callable, Iterator
from typing import IO
from xml.etree.ElementTree import Element, fromstring

from indexer.sources.ooxml import local_name
from indexer.sources.opening import opening, refuse_huge_archive
from indexer.sources.options import ReadOptions
from indexer.sources.pages import from_pages
from indexer.sources.records import Record
from indexer.sources.sheets.layout import Merge, Sheet, from_sheets
from indexer.sources.sheets.number_formats import Cell, to_cell, value_of_number

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_DRAWING = "{urn:oasis:names:tc:opendocument:xmlns:drawing:1.0}"
_SIGNS = {"s": " ", "tab": " ", "line-break": "\n"}
_UNSEEN = ("ruby-text", "tracked-changes", "annotation", "note-citation", "page-number", "binary-data")
_ROW_GROUPS = ("table-header-rows", "table-rows", "table-row-group")
_WHITE_SPACE = re.compile("[ \t\r\n]+")
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")


def from_opendocument(
    file: IO[bytes], source: str, options: ReadOptions, on_error: Callable[[str], None]
) -> Iterator[Record]:
    with opening(source, "OpenDocument"):
        refuse_huge_archive(file, source)
        archive = zipfile.ZipFile(file)
        (body,) = fromstring(archive.read("content.xml")).iterfind(f"{_OFFICE}body/*")
        if local_name(body) == "spreadsheet":
            tables = body.iterfind(_TABLE + "table")
            records = list(from_sheets((_sheet(table, source) for table in tables), options, on_error))
        elif local_name(body) == "text":
            styles = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b"<none/>"
            margins = fromstring(styles).iterfind(_OFFICE + "master-styles")
            records = [Record("", "\n".join(filter(None, map(_text, (body, *margins)))))]
        else:
            records = [from_pages([_text(page) for page in body.iterfind("{*}page")])]
    yield from records


def _text(element: Element) -> str:
    return "\n".join(filter(None, map(str.strip, _paragraphs(element))))


def _paragraphs(element: Element) -> Iterator[str]:
    for child in element:
        if local_name(child) in ("p", "h"):
            anchored: list[Element] = []
            yield "".join(_pieces(child, anchored))
            for each in anchored:
                yield from _paragraphs(each)
        elif local_name(child) not in _UNSEEN:
            yield from _paragraphs(child)


def _pieces(element: Element, anchored: list[Element]) -> Iterator[str]:
    """Yields a paragraph's own text. Its footnotes and frames go to `anchored`, so that they cut no sentence."""
    yield _WHITE_SPACE.sub(" ", element.text or "")
    for child in element:
        name = local_name(child)
        if name in _SIGNS:
            yield _SIGNS[name]
        elif name == "note" or child.tag.startswith(_DRAWING):
            anchored.append(child)
        elif name not in _UNSEEN:
            yield from _pieces(child, anchored)
        yield _WHITE_SPACE.sub(" ", child.tail or "")


def _sheet(table: Element, source: str) -> Sheet:
    sheet = Sheet(source, table.get(_TABLE + "name", ""))
    sheet.shapes = [text for shapes in table.iterfind(_TABLE + "shapes") if (text := _text(shapes))]
    row = 1
    for stored_row in _rows(table):
        height, column = _count(stored_row, "number-rows-repeated"), 1
        for stored in stored_row:
            width = _count(stored, "number-columns-repeated")
            sheet.shapes += [text for shape in stored if shape.tag.startswith(_DRAWING) and (text := _text(shape))]
            # Empty cells are repeated to the edge of the sheet, a billion of them.
            if local_name(stored) == "table-cell" and (cell := _cell(stored)).shown:
                sheet.grow(height * width)
                for number in range(row, row + height):
                    sheet.rows.setdefault(number, {}).update(dict.fromkeys(range(column, column + width), cell))
                merge = Merge(_count(stored, "number-rows-spanned"), _count(stored, "number-columns-spanned"))
                if merge != (1, 1):
                    sheet.merges[row, column] = merge
            column += width
        row += height
    return sheet


def _rows(element: Element) -> Iterator[Element]:
    for child in element:
        if local_name(child) == "table-row":
            yield child
        elif local_name(child) in _ROW_GROUPS:
            yield from _rows(child)


def _count(element: Element, name: str) -> int:
    return max(int(element.get(_TABLE + name, 1)), 1)


def _cell(stored: Element) -> Cell:
    """The file holds both what a cell shows and its value."""
    shown = "\n".join("".join(_pieces(paragraph, [])) for paragraph in stored.iterfind("{*}p")).strip()
    kind = stored.get(_OFFICE + "value-type")
    value = shown
    if kind in ("float", "currency", "percentage") and (number := stored.get(_OFFICE + "value")):
        value = value_of_number(float(number), shown, is_percentage=kind == "percentage")
    elif kind == "date":
        value = stored.get(_OFFICE + "date-value", shown).partition(".")[0].removesuffix("T00:00:00")
    elif kind == "time" and (time := _DURATION.fullmatch(stored.get(_OFFICE + "time-value", ""))):
        days = (int(time[2]) + int(time[3]) / 60 + float(time[4]) / 3600) / 24
        value = to_cell(-days if time[1] else days, "[h]:mm").value
    return Cell(shown or value, value)
