"""PDF files."""

import re
import unicodedata
from contextlib import closing
from dataclasses import replace
from typing import IO, Any

from indexer.document import MAX_DOCUMENT_CHARACTERS
from indexer.sources.layout.glyphs import JAPANESE_LETTER
from indexer.sources.layout.text import rearranged_text
from indexer.sources.opening import opening
from indexer.sources.pages import from_pages
from indexer.sources.records import Record
from indexer.sources.wrapping import unwrap
from morph_analyzer.extras import require_extra

# A font has one glyph for a kanji and the radical of the same shape, and a PDF may name either. Unicode maps only the
# Kangxi radicals to kanji. Likewise, a PDF may name the form that punctuation takes in a vertical line.
_AS_TYPED: dict[int, str | int] = {
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0x2F00, 0x2FD6)},
    **str.maketrans("⺟⺠⻁⻄⻑⻘⻝⻣⻤⻨⻩⻫⻭⻯⻲", "母民虎西長青食骨鬼麦黄斉歯竜亀"),
    **str.maketrans(
        "︐︑︒︓︔︕︖︗︘︙︰︱︲︳︵︶︷︸︹︺︻︼︽︾︿﹀﹁﹂﹃﹄﹇﹈",
        "，、。：；！？〖〗…‥—–＿（）｛｝〔〕【】《》〈〉「」『』［］",
    ),
}
_HALF_A_PAIR = re.compile("[\ud800-\udfff]")


def from_pdf(file: IO[bytes], source: str) -> Record:
    pdfium = require_extra("pypdfium2", "office", f"reading {source}")
    pages: list[str] = []
    length = scans = 0
    with opening(source, "PDF"), closing(pdfium.PdfDocument(file)) as document:
        for page in document:
            with closing(page), closing(page.get_textpage()) as text:
                pages.append(_page_text(page, text))
                scans += not pages[-1] and any(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
            length += len(pages[-1])
            if length > 2 * MAX_DOCUMENT_CHARACTERS:
                break  # It will be refused; the rest need not be read.
    note = f"{source}: {scans:,} of its {len(pages):,} pages hold only a picture; a scan needs OCR first"
    return replace(from_pages(pages, unwrap), note=note if scans and length else "")


def _page_text(page: Any, text_page: Any) -> str:
    from indexer.sources.layout.pdfium_glyphs import read_glyphs

    text: str = text_page.get_text_bounded().replace("\r\n", "\n").replace("\x02", "")
    if JAPANESE_LETTER.search(text):
        text = _HALF_A_PAIR.sub("", rearranged_text(read_glyphs(page, text_page)) or text)
    return text.translate(_AS_TYPED).strip()
