"""Fuzz targets for the office formats."""

import io
import struct
import zipfile

from indexer import ReadOptions
from indexer.sources.sheets.layout import Merge, Sheet, from_sheets
from indexer.sources.sheets.number_formats import JAPANESE_FORMATS, to_cell
from indexer.sources.word import equation_text

WORDS = ["番号", "件名", "内容", "担当", "1", "2", "合計", "申請は月末までです。"]


def office_code(data):
    """A number, and text to be read as its format and as an EQ field."""
    (number,), code = struct.unpack("<d", data[:8].ljust(8)), data[8:].decode(errors="ignore")
    for value in number, -number, 0, 45397.5:
        assert all(to_cell(value, code))
    assert "字" in to_cell("字", code).shown
    equation_text(code)


def office_code_seeds():
    codes = [*JAPANESE_FORMATS.values(), '[<=999]0.0,"千";[Red]# ?/?;0.0E+0;@様', "[DBNum1][$-411]AM/PM[h]:mm General"]
    return [struct.pack("<d", 1234.5) + code.encode() for code in [*codes, r"\* jc2 \o\ad(\s\up 9(なりた),成田)"]]


def sheet_layout(data):
    """Three bytes a cell: its place, its word and the size of its merge."""
    sheet = Sheet("book", "sheet")
    for place, word, size in struct.iter_unpack("BBB", data[: len(data) // 3 * 3]):
        sheet.put(*divmod(place, 8), to_cell(WORDS[word % len(WORDS)]))
        sheet.merges[divmod(place, 8)] = Merge(size // 16 + 1, size % 16 + 1)
    list(from_sheets([sheet], ReadOptions(), [].append))


def sheet_layout_seeds():
    return [bytes([0, 0, 16, 1, 2, 16, 2, 3, 1, 10, 1, 0, 11, 3, 0, 16, 4, 16, 17, 7, 0, 25, 7, 0, 32, 6, 0])]


def mail_seeds():
    parts = (
        'From: "=?utf-8?q?=E6=A3=AE?=" <a@example.com>\nDate: Mon, 15 Apr 2024 08:30:00 +0900\nSubject: 件\n'
        "Content-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: text/plain; charset=iso-2022-jp; format=flowed"
        "\n\n本文\n--b\nContent-Disposition: attachment; filename*=utf-8''%E6%A3%AE.txt\n"
        "Content-Transfer-Encoding: base64\n\n54yr\n--b\nContent-Type: message/rfc822\n\nSubject: a\n\nb\n--b--\n"
    )
    return [f"From a Mon Apr 15 08:30:00 2024\n{parts}".encode(name) for name in ("iso-2022-jp", "utf-8")]


def archive_seeds():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("資料/a.txt", "猫")
        archive.writestr("b.csv", "id,text\n1,犬\n", zipfile.ZIP_DEFLATED)
    return [buffer.getvalue()]
