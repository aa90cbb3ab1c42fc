"""Detects the encoding of Japanese text."""

import codecs
import re

from morph_analyzer.errors import InputError
from morph_analyzer.files.plausibility import bits, count_frequent_kanji, count_misplaced, count_rare

_BYTE_ORDER_MARKS = {  # UTF-32 first: its mark starts with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_BINARY_FORMATS = {
    b"PK\x03\x04": "a ZIP archive or an Office document",
    b"\xd0\xcf\x11\xe0\xa1\xb1": "an Office document",
    b"%PDF-": "a PDF document",
}
# What people call Shift_JIS is in practice Microsoft's superset.
_SUPERSETS = {"shift_jis": "cp932", "iso2022_jp": "iso2022_jp_ext"}
# The prior cost of each candidate encoding in bits, added to the cost of the text that it decodes to.
_CANDIDATES = {"utf-8": 0, "cp932": 10, "euc_jp": 10, "utf-16-le": 14, "utf-16-be": 16}
_DECISIVE_BITS = 4
_DECISIVE_BITS_OVER_EUC = 12  # A rare kanji in EUC-JP often reads as two likely half-width kana in CP932.
_JUDGED_BYTES = 16384

_CONTROLS = bytes([*range(0x09), *range(0x0E, 0x20)])
_JIS_ESCAPE = re.compile(rb"\x1b(?:\$[@B]|\$\(D|\([IJ])")
_KANA = re.compile("[ぁ-ヺｦ-ﾝ]")
_NEVER_WRITTEN = re.compile("[\x80\uf8f0-\uf8f3]")  # what the unassigned bytes of CP932 decode to
_CURE = "save it as UTF-8, or name its encoding"


def _windows_extensions(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler that decodes Windows' extra characters (①, ㈱, 髙) in EUC-JP and ISO-2022-JP."""
    if isinstance(error, UnicodeDecodeError) and error.encoding in ("euc_jp", "iso2022_jp_ext"):
        offset = 0xA0 if error.encoding == "euc_jp" else 0x20
        row, cell = (byte - offset for byte in error.object[error.start : error.start + 2].ljust(2, b"\0"))
        if row in (13, 89, 90, 91, 92) and 1 <= cell <= 94:
            lead = (row + 1) // 2 + (0x80 if row < 63 else 0xC0)
            trail = cell + 0x3F + (cell >= 64) if row % 2 else cell + 0x9E
            if len(character := bytes([lead, trail]).decode("cp932", "replace")) == 1 and character != "\ufffd":
                return character, error.start + 2
    raise error


codecs.register_error("morph_analyzer.windows", _windows_extensions)


def new_decoder(encoding: str) -> codecs.IncrementalDecoder:
    """Returns an incremental decoder that accepts Windows' extra characters and raises on any other invalid byte."""
    try:
        b" ".decode(encoding, "ignore")  # Unlike a look-up, this refuses codecs such as base64.
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise InputError(f"there is no encoding {encoding!r}; try utf-8, cp932, euc-jp or utf-16") from None
    return codecs.getincrementaldecoder(_SUPERSETS.get(name, name))("morph_analyzer.windows")


def is_plain_ascii(data: bytes) -> bool:
    """Whether the bytes are ASCII without control codes, and so give no hint of the file's encoding."""
    return data.isascii() and not _count_controls(data)


def refuse_known_binary(start: bytes, source: str) -> None:
    for signature, kind in _BINARY_FORMATS.items():
        if start.startswith(signature):
            raise InputError(f"{source} is {kind}, not text; save it as text or CSV")


def detect_encoding(sample: bytes, source: str, *, is_whole: bool) -> str:
    """Returns the sample's encoding, or raises InputError. Unless `is_whole`, its last character may be cut off."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if sample.startswith(mark):
            return encoding
    if _JIS_ESCAPE.search(sample) and sample.isascii() and b"\0" not in sample:
        return "iso2022_jp"
    looks_binary = _count_controls(sample.replace(b"\x1b[", b"").removesuffix(b"\x1a")) * 50 > len(sample)
    if not looks_binary and _is_surely_utf8(sample):
        return "utf-8"

    # Judge from where the candidates start to differ, at an even offset for the sake of UTF-16.
    telling = re.search(rb"[^\t\n\r -~]", sample)
    start = max(telling.start() - 64, 0) // 2 * 2 if telling else 0
    readings = {}
    for encoding in _CANDIDATES:
        if (encoding.startswith("utf-16") or not looks_binary) and _decodes(sample, encoding, is_whole):
            text = new_decoder(encoding).decode(sample[start : start + _JUDGED_BYTES])
            if _is_plausible(text, encoding):
                readings[encoding] = text
    if readings:
        return _likeliest(readings, sample, source)
    if looks_binary:
        raise InputError(f"{source} is binary, not text; give a text file")
    for encoding in ("cp932", "euc_jp"):
        text = sample.decode(encoding, "replace")
        if len(_KANA.findall(text)) > 10 * (count_rare(text) + count_misplaced(text)):
            return encoding  # Damaged: decoding will name the line.
    raise InputError(f"{source} is not in UTF-8, UTF-16, CP932, EUC-JP or ISO-2022-JP; {_CURE}")


def _count_controls(data: bytes) -> int:
    return len(data) - len(data.translate(None, _CONTROLS))


def _is_surely_utf8(sample: bytes) -> bool:
    """Whether the sample has too many valid UTF-8 sequences for chance. Damaged UTF-8 passes, and fails later."""
    text = sample.decode("utf-8", "replace")
    faults = text.count("\ufffd") - sample.count("\ufffd".encode())
    if not faults and re.search("[\u2000-\u9fff\uac00-\ud7a3\uff00-\U0001ffff]", text):
        return True
    formed = len(text) - len(text.encode("ascii", "ignore")) - faults
    # One kanji of CP932, repeated, can form many sequences; but they are all the same.
    return formed > 4 * faults + 8 and sum(character > "\x7f" for character in set(text)) > min(faults, 40)


def _decodes(sample: bytes, encoding: str, is_whole: bool) -> bool:
    try:
        new_decoder(encoding).decode(sample, is_whole)
    except UnicodeError:
        return False
    return True


def _is_plausible(text: str, encoding: str) -> bool:
    rare = count_rare(text)
    if encoding.startswith("utf-16"):  # Nearly any bytes decode as UTF-16, so it has more to prove.
        return rare * 5 <= len(text) or (text.count("\n") * 100 > len(text) and "\0" not in text)
    if encoding == "utf-8":
        return True
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if _NEVER_WRITTEN.search(text) or _is_western(text):
        return False
    return rare <= 3 + beyond_ascii // 4 and count_misplaced(text) <= 3 + beyond_ascii // 8


def _is_western(text: str) -> bool:
    """Whether the text is misread Latin-1, whose accents show as lone rare kanji or half-width kana inside words."""
    if re.search("[^\0-\x7f]{3}", text) or not re.search("[0-9A-Za-z][^\0-\x7f]|[^\0-\x7f][0-9A-Za-z]", text):
        return False
    others = re.sub("[\0-\x7f]|(?<![｡-ﾟ])[｡-ﾟ](?![｡-ﾟ])", "", text)
    return count_rare(others) * 4 >= len(others) * 3


def _likeliest(readings: dict[str, str], sample: bytes, source: str) -> str:
    costs = {encoding: bits(text) + _CANDIDATES[encoding] for encoding, text in readings.items()}
    best, *others = sorted(costs, key=costs.__getitem__)
    for other in others:
        decisive = _DECISIVE_BITS_OVER_EUC if (best, other) == ("cp932", "euc_jp") else _DECISIVE_BITS
        if costs[other] - costs[best] < decisive and readings[other] != readings[best]:
            choices = " or ".join(f"{name} ({readings[name].strip()[:20]!r})" for name in (best, other))
            raise InputError(f"{source} could be in {choices}; {_CURE}")
    if best in ("cp932", "euc_jp") and (foreign := _chinese_or_korean(readings[best], sample)):
        raise InputError(f"{source} seems to be in {foreign}, which is not detected; {_CURE}")
    return best


def _chinese_or_korean(text: str, sample: bytes) -> str | None:
    """Returns "gb18030" or "euc_kr" if the text is one of those misread as Japanese: random kanji without kana."""
    kanji = len(re.findall("[一-鿿]", text))
    if kanji < 16 or _KANA.search(text) or count_frequent_kanji(text) * 2 > kanji:
        return None
    from charset_normalizer import from_bytes

    # A list of rare Japanese names looks the same so far.
    guess = from_bytes(sample, cp_isolation=["cp932", "euc_jp", "gb18030", "euc_kr"]).best()
    return guess.encoding if guess and guess.encoding in ("gb18030", "euc_kr") else None
