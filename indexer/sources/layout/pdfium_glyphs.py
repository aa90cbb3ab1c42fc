"""Reads the glyphs of a page from PDFium, turned so that most of its Japanese stands upright."""

import ctypes
import unicodedata
from collections import Counter
from math import hypot, isfinite
from typing import Any

from pypdfium2 import raw

from indexer.sources.layout.glyphs import JAPANESE_LETTER, Glyph

# The em box of a Japanese font reaches this far below the baseline.
_DESCENT = 0.12
# What PDFium gives for a hyphen at the end of a line, and for a glyph of no known character.
_NO_TEXT = "\0\x02\ufffe"


def read_glyphs(page: Any, text_page: Any) -> list[Glyph]:
    handle, matrix, loose, x, y = text_page.raw, raw.FS_MATRIX(), raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    page_left, page_bottom, page_right, page_top = page.get_bbox()
    glyphs: list[Glyph] = []
    space = ""
    for index in range(text_page.count_chars()):
        character = chr(min(raw.FPDFText_GetUnicode(handle, index), 0x10FFFF))
        if character.isspace():
            space += character.strip("\r")
        elif glyphs and _continues_a_glyph(character):
            whole = (glyphs[-1].text + character).encode("utf-16", "surrogatepass")
            glyphs[-1].text = whole.decode("utf-16", "ignore") or "\ufffd"
        elif character not in _NO_TEXT:
            raw.FPDFText_GetMatrix(handle, index, matrix)
            raw.FPDFText_GetCharOrigin(handle, index, x, y)
            font_size, a, b = raw.FPDFText_GetFontSize(handle, index), matrix.a, matrix.b
            width, size = abs(font_size) * hypot(a, b), abs(font_size) * hypot(matrix.c, matrix.d)
            turns = (0 if a > 0 else 2) if abs(a) >= abs(b) else (1 if b < 0 else 3)
            if character < "\u2e80" or "｡" <= character <= "ﾟ":
                raw.FPDFText_GetLooseCharBox(handle, index, loose)
                width = loose.top - loose.bottom if turns % 2 else loose.right - loose.left
            left, top, right, bottom = _turned(0, (_DESCENT - 1) * size, width, _DESCENT * size, turns)
            box = left, top, right, bottom = left + x.value, top - y.value, right + x.value, bottom - y.value
            is_on_page = page_left <= right and left <= page_right and page_bottom <= -top and -bottom <= page_top
            if is_on_page and isfinite(sum(box)):
                glyphs.append(Glyph(len(glyphs), character, space, max(size, 0.01), *box, turns))
                space = ""
    _stand_upright(glyphs)
    return glyphs


def _continues_a_glyph(character: str) -> bool:
    """Whether it is the second half of a surrogate pair, a combining mark or a variation selector."""
    return "\udc00" <= character <= "\udfff" or unicodedata.category(character) == "Mn"


def _stand_upright(glyphs: list[Glyph]) -> None:
    votes = Counter(glyph.turns for glyph in glyphs if JAPANESE_LETTER.match(glyph.text))
    if back := -max(range(4), key=votes.__getitem__) % 4:
        for glyph in glyphs:
            box = _turned(glyph.left, glyph.top, glyph.right, glyph.bottom, back)
            glyph.left, glyph.top, glyph.right, glyph.bottom = box
            glyph.turns = (glyph.turns + back) % 4


def _turned(left: float, top: float, right: float, bottom: float, turns: int) -> tuple[float, float, float, float]:
    for _ in range(turns):
        left, top, right, bottom = -bottom, left, -top, right
    return left, top, right, bottom
