"""PDF files."""

from contextlib import closing
from dataclasses import replace
from typing import IO

from indexer.document import MAX_DOCUMENT_CHARACTERS
from indexer.sources.opening import opening
from indexer.sources.pages import from_pages
from indexer.sources.records import Record
from indexer.sources.wrapping import unwrap
from morph_analyzer.extras import require_extra


def from_pdf(file: IO[bytes], source: str) -> Record:
    pdfium = require_extra("pypdfium2", "office", f"reading {source}")
    pages: list[str] = []
    length = scans = 0
    with opening(source, "PDF"), closing(pdfium.PdfDocument(file)) as document:
        for page in document:
            with closing(page), closing(page.get_textpage()) as text:
                pages.append(text.get_text_bounded().replace("\r\n", "\n").replace("\x02", "").strip())
                scans += not pages[-1] and any(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
            length += len(pages[-1])
            if length > 2 * MAX_DOCUMENT_CHARACTERS:
                break  # It will be refused; the rest need not be read.
    note = f"{source}: {scans:,} of its {len(pages):,} pages hold only a picture; a scan needs OCR first"
    return replace(from_pages(pages, unwrap), note=note if scans and length else "")
