"""Fuzz targets for the office formats."""

import io
import struct
import zipfile

from indexer import ReadOptions
from indexer.sources.excel import from_excel
from indexer.sources.opendocument import from_opendocument
from indexer.sources.powerpoint import from_powerpoint
from indexer.sources.sheets.layout import Merge, Sheet, from_sheets
from indexer.sources.sheets.number_formats import JAPANESE_FORMATS, to_cell
from indexer.sources.word import equation_text, from_word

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


# A ZIP's checksums would stop every change, so the input is the XML of the main part, and is packed here.

_LINK = '<Relationships><Relationship Id="a" Type="/{}" Target="{}"/></Relationships>'
_MAIN = {"_rels/.rels": _LINK.format("officeDocument", "main.xml")}


def packed(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    buffer.seek(0)
    return buffer


def with_one_part(data, listing):
    links = {"_rels/main.xml.rels": _LINK.format("part", "part.xml")}
    return packed({**_MAIN, **links, "main.xml": listing, "part.xml": data})


def word(data):
    from_word(packed({**_MAIN, "main.xml": data}), "a.docx").text.encode()


def word_seeds():
    code = r"<instrText>EQ \o(\s\up 9(な),成)</instrText>"
    field = f'<fldChar w:fldCharType="begin"/>{code}<fldChar w:fldCharType="end"/>'
    run = f"<t>本文</t><tab/><ruby><rt><t>る</t></rt></ruby>{field}<txbxContent><p><t>箱</t></p></txbxContent>"
    return [rf'<document xmlns:w="w"><p><r>{run}</r></p><fldSimple w:instr="EQ \f(1,2)"/></document>'.encode()]


def powerpoint(data):
    listing = '<presentation xmlns:r="r"><sldIdLst><sldId r:id="a"/></sldIdLst></presentation>'
    from_powerpoint(with_one_part(data, listing), "a.pptx").text.encode()


def powerpoint_seeds():
    return ['<sld><p><r><t>題</t></r><br/><fld type="slidenum"/></p><strCache><v>図</v></strCache></sld>'.encode()]


def workbook(data):
    listing = '<workbook xmlns:r="r"><sheets><sheet name="表" r:id="a"/></sheets></workbook>'
    list(from_excel(with_one_part(data, listing), "a.xlsx", ReadOptions(), [].append))


def workbook_seeds():
    names = "".join(f'<c r="{column}1" t="str"><v>{name}</v></c>' for column, name in zip("ABC", WORDS, strict=False))
    values = '<c r="A2"><v>1.5</v></c><c r="B2" t="d"><v>2024-04-01</v></c><c r="C2" t="str"><v>本文_x000A_</v></c>'
    rows = f'<row r="1">{names}</row><row r="2">{values}</row><mergeCell ref="A2:A3"/>'
    return [f'<worksheet xmlns="http://purl.oclc.org/ooxml/spreadsheetml/main">{rows}</worksheet>'.encode()]


def opendocument(data):
    names = {"o": "office", "t": "table", "d": "drawing"}.items()
    spaces = " ".join(f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for prefix, name in names)
    content = f"<all {spaces}><o:body>".encode() + data + b"</o:body></all>"
    list(from_opendocument(packed({"content.xml": content}), "a.odt", ReadOptions(), [].append))


def opendocument_seeds():
    cells = (
        't:number-columns-spanned="2" o:value-type="float" o:value="1.5"',
        't:number-columns-repeated="2" o:value-type="time" o:time-value="PT1H2M3S"',
    )
    row = "".join(f"<t:table-cell {cell}><p>件名</p></t:table-cell>" for cell in cells)
    bodies = (
        "<text><h>題</h><p>本<s/>文<note><p>注</p></note><d:frame><p>枠</p></d:frame></p></text>",
        "<presentation><page><p>題</p></page></presentation>",
        f'<spreadsheet><t:table><t:table-row t:number-rows-repeated="3">{row}</t:table-row></t:table></spreadsheet>',
    )
    return [body.encode() for body in bodies]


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
