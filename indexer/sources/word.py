"""Word files."""

from collections.abc import Iterator
from typing import IO, Any

from indexer.sources.opening import opening, refuse_huge_archive
from indexer.sources.records import Record
from morph_analyzer.extras import require_extra

_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_WORD_SIGNS = {_WORD + "tab": " ", _WORD + "br": "\n", _WORD + "cr": "\n", _WORD + "noBreakHyphen": "-"}
_WORD_MARGINS = ("/footnotes", "/endnotes", "/header", "/footer")
# Ruby readings, text that was deleted or moved away, and the second copy of each text box.
_WORD_UNSEEN = ("}rt", "}del", "}moveFrom", "}Fallback", "}pPr")


def from_word(file: IO[bytes], source: str) -> Record:
    docx = require_extra("docx", "office", f"reading {source}")
    with opening(source, "Word"):
        refuse_huge_archive(file, source)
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
