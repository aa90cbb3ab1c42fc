"""PDF, Word and Excel files, through the libraries of the `office` extra."""

import datetime
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import IO, Any

from indexer.document import MAX_DOCUMENT_CHARACTERS
from indexer.sources.options import ReadOptions
from indexer.sources.records import Record, is_prose, to_records, wanted_columns
from indexer.sources.wrapping import unwrap
from morph_analyzer.errors import InputError
from morph_analyzer.extras import require_extra
from morph_analyzer.files.rows import Row
from morph_analyzer.files.tables import MissingColumn, name_rows

MAX_UNPACKED_BYTES = 512 << 20
# A sheet with more rows than this above its header is a form, all of which is worth finding.
_MAX_TITLE_ROWS = 3
_MAX_TITLE_CELLS = 2
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_WORD_SIGNS = {_WORD + "tab": " ", _WORD + "br": "\n", _WORD + "cr": "\n", _WORD + "noBreakHyphen": "-"}
_WORD_MARGINS = ("/footnotes", "/endnotes", "/header", "/footer")
# Ruby readings, text that was deleted or moved away, and the second copy of each text box.
_WORD_UNSEEN = ("}rt", "}del", "}moveFrom", "}Fallback", "}pPr")


def from_pdf(file: IO[bytes], source: str) -> Record:
    pdfium = require_extra("pypdfium2", "office", f"reading {source}")
    pages: list[str] = []
    length = scans = 0
    with _opening(source, "PDF"), closing(pdfium.PdfDocument(file)) as document:
        for page in document:
            with closing(page), closing(page.get_textpage()) as text:
                pages.append(text.get_text_bounded().replace("\r\n", "\n").replace("\x02", "").strip())
                scans += not pages[-1] and any(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
            length += len(pages[-1])
            if length > 2 * MAX_DOCUMENT_CHARACTERS:
                break  # It will be refused; the rest need not be read.
    note = f"{source}: {scans:,} of its {len(pages):,} pages hold only a picture; a scan needs OCR first"
    return Record("", unwrap("\n".join(pages)).strip(), note=note if scans and length else "")


def from_word(file: IO[bytes], source: str) -> Record:
    docx = require_extra("docx", "office", f"reading {source}")
    with _opening(source, "Word"):
        _refuse_huge_archive(file, source)
        document = docx.Document(file)
        margins = [link.target_part for link in document.part.rels.values() if link.reltype.endswith(_WORD_MARGINS)]
        roots = [document.element, *(docx.oxml.parse_xml(part.blob) for part in margins)]
        text = "".join(piece for root in roots for piece in _word_text(root))
    return Record("", "\n".join(filter(str.strip, text.split("\n"))))


def _word_text(element: Any) -> Iterator[str]:
    for child in element:
        if child.tag == _WORD + "t":
            yield child.text or ""
        elif child.tag in _WORD_SIGNS:
            yield _WORD_SIGNS[child.tag]
        elif not str(child.tag).endswith(_WORD_UNSEEN):
            edge = "\n" if child.tag == _WORD + "p" else ""
            yield from (edge, *_word_text(child), edge)


def from_excel(file: IO[bytes], source: str, options: ReadOptions, on_error: Callable[[str], None]) -> Iterator[Record]:
    """Yields a record for each row of a table that has a text column, and one for the rest of each sheet."""
    openpyxl = require_extra("openpyxl", "office", f"reading {source}")
    with _opening(source, "Excel"):
        _refuse_huge_archive(file, source)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    for sheet in book.worksheets:
        with _opening(source, "Excel"):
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


def _refuse_huge_archive(file: IO[bytes], source: str) -> None:
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} is over the limit of {MAX_UNPACKED_BYTES:,} bytes after decompression; split it"
            )


@contextmanager
def _opening(source: str, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions, which we do not read
            yield
    except InputError:
        raise
    except Exception as error:  # These libraries meet a damaged file with any kind of exception.
        cure = "if it is damaged or has a password, save it again without one"
        raise InputError(f"{source} does not open in the {kind} format; {cure}") from error
