import datetime
import sys
import zipfile
from contextlib import closing

import pytest
from read_source import read_page, read_records

from indexer.sources import opening
from morph_analyzer.errors import InputError

docx = pytest.importorskip("docx")
openpyxl = pytest.importorskip("openpyxl")
pdfium = pytest.importorskip("pypdfium2")


def pdf_of(*lines):
    """One page, in a Japanese font that is named and not embedded."""
    drawn = " T* ".join(f"<{line.encode('utf-16-be').hex()}> Tj" for line in lines)
    content = f"BT /F 10 Tf 14 TL 50 700 Td {drawn} ET"
    system = "/CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >>"
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F 5 0 R >> >> >>",
        f"<< /Length {len(content)} >>\nstream\n{content}\nendstream",
        "<< /Type /Font /Subtype /Type0 /BaseFont /HeiseiMin-W3 /Encoding /UniJIS-UCS2-H /DescendantFonts [6 0 R] >>",
        f"<< /Type /Font /Subtype /CIDFontType0 /BaseFont /HeiseiMin-W3 {system} >>",
    ]
    body = "".join(f"{number} 0 obj\n{each}\nendobj\n" for number, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<< /Root 1 0 R >>\n%%EOF\n"


def test_pdf_lines_are_joined(docs):
    lines = "案内", "来週の月曜日は、朝のうちに成田空", "港へ向かいます。"
    assert read_page(docs / "旅程.PDF", pdf_of(*lines)) == (
        "旅程",
        "案内\n来週の月曜日は、朝のうちに成田空港へ向かいます。",
    )


def test_scanned_pages_among_others_are_counted_and_blank_ones_are_not(docs):
    with closing(pdfium.PdfDocument(pdf_of("表紙").encode())) as document:
        document.new_page(9, 9)
        scan, image = document.new_page(9, 9), pdfium.PdfImage.new(document)
        image.set_bitmap(pdfium.PdfBitmap.new_native(2, 2, pdfium.raw.FPDFBitmap_BGR))
        scan.insert_obj(image)
        scan.gen_content()
        document.save(docs / "a.pdf")
    (record,) = read_records(docs / "a.pdf")
    assert record.text == "表紙" and "1 of its 3 pages hold only a picture" in record.note


def test_word_gives_paragraphs_tables_and_headers_without_ruby(docs):
    document = docx.Document()
    paragraph = document.add_paragraph("成田")
    paragraph.add_run("空港").bold = True
    ruby = "<w:ruby><w:rt><w:r><w:t>あんない</w:t></w:r></w:rt>"
    ruby += "<w:rubyBase><w:r><w:t>案内</w:t></w:r></w:rubyBase></w:ruby>"
    paragraph._p.append(docx.oxml.parse_xml(f"<w:r {docx.oxml.ns.nsdecls('w')}>{ruby}</w:r>"))
    for cell, text in zip(document.add_table(1, 2).rows[0].cells, ("東", "京都"), strict=True):
        cell.text = text
    document.add_paragraph("以上")
    document.sections[0].header.paragraphs[0].text = "社外秘"
    document.save(docs / "報告.docx")
    assert read_page(docs / "報告.docx") == ("報告", "成田空港案内\n東\n京都\n以上\n社外秘")


def workbook(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_excel_gives_a_document_a_row_or_a_sheet(docs):
    sheets = {
        "問い合わせ": [
            ["一覧"],
            [],
            ["ID", "件名", "内容", "日付"],
            [1, "故障", "動きません。", datetime.date(2024, 4, 1)],
        ],
        "売上": [["支店", "金額"], ["京都", 0.1 + 0.2]],
        "見積書": [["見積書"], ["山田商事"], ["御中"], ["下記のとおり"], ["内容", "数量"], ["保守", 2]],
    }
    workbook(docs / "台帳.xlsx", sheets)
    assert [(each.id, each.title, each.text, each.columns) for each in read_records(docs / "台帳.xlsx")] == [
        ("1", "故障", "動きません。", {"日付": "2024-04-01", "sheet": "問い合わせ"}),
        ("", "台帳", "支店 金額\n京都 0.3", {"sheet": "売上"}),
        ("", "台帳", "見積書\n山田商事\n御中\n下記のとおり\n内容 数量\n保守 2", {"sheet": "見積書"}),
    ]


@pytest.mark.parametrize(
    ("rows", "texts"),
    [
        ([["場所", "本社"], ["内容", "予算"], ["出席", "山田"]], ["場所 本社\n内容 予算\n出席 山田"]),
        ([["内容", "承認しました。"], ["出席", "山田"]], ["内容 承認しました。\n出席 山田"]),
        (
            [["請求書"], ["山田商事", "A-17"], ["内容", "数量", "金額"], ["保守", 2, 9]],
            ["保守", "請求書\n山田商事 A-17"],
        ),
        ([["内容", "数量"]], ["内容 数量"]),
    ],
)
def test_a_form_is_not_taken_for_a_table_with_a_title(docs, rows, texts):
    assert [record.text for record in read_records(workbook(docs / "a.xlsx", {"表": rows}))] == texts


def test_a_sheet_without_the_named_column_says_so(docs):
    (record,) = read_records(workbook(docs / "a.xlsx", {"表": [["本文"], ["一"], ["二"]]}), text_columns="本分")
    assert "no '本分' column" in record.note and record.text == "本文\n一\n二"


def test_excel_gives_the_text_of_shapes(docs):
    schemas = "http://schemas.openxmlformats.org"
    link = f'<Relationship Id="r1" Type="{schemas}/officeDocument/2006/relationships/drawing" Target="../d.xml"/>'
    shape = "<a:p><a:r><a:t>成田</a:t></a:r><a:r><a:t>空港</a:t></a:r><a:br/><a:r><a:t>行き</a:t></a:r></a:p>"
    with zipfile.ZipFile(workbook(docs / "a.xlsx", {"図": [["手順"]]}), "a") as archive:
        links = f'<Relationships xmlns="{schemas}/package/2006/relationships">{link}</Relationships>'
        archive.writestr("xl/worksheets/_rels/sheet2.xml.rels", links)
        archive.writestr("xl/d.xml", f'<drawing xmlns:a="{schemas}/drawingml/2006/main">{shape}</drawing>')
    assert read_page(docs / "a.xlsx") == ("a", "手順\n成田空港\n行き")


@pytest.mark.parametrize("name", ["a.pdf", "a.docx", "a.xlsx"])
def test_a_damaged_file_is_named(docs, name):
    with pytest.raises(InputError, match=f"{name} does not open"):
        read_records(docs / name, "壊れたファイル")


@pytest.mark.parametrize("name", ["a.docx", "a.xlsx"])
def test_an_archive_is_measured_before_it_is_unpacked(docs, name, monkeypatch):
    monkeypatch.setattr(opening, "MAX_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(docs / name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("part.xml", " " * 1001)
    with pytest.raises(InputError, match="after decompression"):
        read_records(docs / name)


def test_a_missing_extra_is_named(docs, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(InputError, match=r"a\.pdf needs pypdfium2.*\[office\]"):
        read_records(docs / "a.pdf", pdf_of("文"))
