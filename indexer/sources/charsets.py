"""Decodes a web page, weighing what its bytes look like against the encoding that it declares."""

import re
from contextlib import suppress
from typing import IO

import webencodings

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_text

_HEAD_BYTES = 16384
_COMMENT = re.compile(rb"<!--.*?(?:-->|$)", re.DOTALL)
_DECLARATION = re.compile(rb"""<(?:meta|\?xml)[^<>]*?(?:charset|encoding)\s*=\s*["']?\s*([\w.:-]+)""", re.IGNORECASE)
# Where the WHATWG's standards mean more than Python's codec of that name, or another encoding altogether.
_CODECS = {
    **dict.fromkeys(("utf-16le", "utf-16be", "replacement"), "utf-8"),
    "gbk": "gb18030",
    "big5": "big5hkscs",
    "euc-kr": "cp949",
    "x-user-defined": "cp1252",
}
# Detection knows the Japanese ones, and editors' templates declare the others whatever a page is saved in.
_OFTEN_STALE = {"shift_jis", "cp932", "euc_jp", "iso2022_jp", "utf-8", "cp1252"}


def read_html(file: IO[bytes], max_bytes: int) -> str:
    file.seek(0)
    declared = _declared_codec(file.read(_HEAD_BYTES))
    # None stands for detection, to which a short Chinese or Korean page can look Japanese.
    attempts = [None] if not declared else [None, declared] if declared in _OFTEN_STALE else ["utf-8", declared, None]
    for encoding in attempts[:-1]:
        file.seek(0)
        with suppress(InputError):
            return read_text(file, encoding=encoding, max_bytes=max_bytes)
    file.seek(0)
    return read_text(file, encoding=attempts[-1], max_bytes=max_bytes)


def _declared_codec(head: bytes) -> str | None:
    if not (declaration := _DECLARATION.search(_COMMENT.sub(b"", head))):
        return None
    label = declaration[1].decode()
    if encoding := webencodings.lookup(label):
        return _CODECS.get(encoding.name) or str(encoding.codec_info.name)
    return label if label.lower() == "cp932" else None  # Browsers do not know this one, but people write it.
