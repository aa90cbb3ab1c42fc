import zipfile
from pathlib import Path

import pytest
from read_source import read_records

from indexer.sources.sheets import layout
from morph_analyzer.errors import InputError

openpyxl = pytest.importorskip("openpyxl")
pytest.importorskip("xlrd")

SAMPLES = Path(__file__).parent.parent / "samples"


def read_sheet(docs, rows, merges=""):
    """Returns each record's id, text and columns. In `rows`, | ends a cell."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell or None for cell in row.split("|")])
    for merge in merges.split():
        book.active.merge_cells(merge)
    book.save(docs / "a.xlsx")
    records = read_records(docs / "a.xlsx")
    assert all(record.columns.pop("sheet") == "Sheet" for record in records)
    return [(record.id, record.text, record.columns) for record in records]


@pytest.mark.parametrize("name", ["ledger.xlsx", "ledger.xls", "ledger.ods"])
def test_a_ledger_reads_the_same_in_every_format(name):
    first, second = read_records(SAMPLES / name)
    assert (first.id, first.text) == ("1", "旅費の申請は月末までです。\n令和6年4月15日")
    assert second.text == "立替は課長が承認します。\n令和6年5月1日 26% ←要確認"
    assert second.columns == {"分類": "経理", "期限": "2024-05-01", "率": "25.5%", "コード": "0020", "sheet": "申請"}


def test_strict_open_xml_reads_as_the_usual_form(docs):
    changes = {
        b"schemas.openxmlformats.org/spreadsheetml/2006": b"purl.oclc.org/ooxml/spreadsheetml",
        b"schemas.openxmlformats.org/officeDocument/2006": b"purl.oclc.org/ooxml/officeDocument",
        b't="n"><v>45397<': b't="d"><v>2024-04-15<',
    }
    with zipfile.ZipFile(SAMPLES / "ledger.xlsx") as usual, zipfile.ZipFile(docs / "a.xlsx", "w") as strict:
        parts = {name: usual.read(name) for name in usual.namelist()}
        assert all(old in b"".join(parts.values()) for old in changes)
        for name, data in parts.items():
            for old, new in changes.items():
                data = data.replace(old, new)
            strict.writestr(name, data)
    assert read_records(docs / "a.xlsx") == read_records(SAMPLES / "ledger.xlsx")


def test_readings_unusual_fonts_and_filters_do_not_matter(docs):
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    runs = '<r><rPr><family val="99"/></rPr><t>成田</t></r><r><t>空港</t></r><rPh sb="0" eb="2"><t>ナリタ</t></rPh>'
    cells = '<sheetData><row><c t="s"><v>0</v></c></row></sheetData>'
    filter_ = '<filterColumn colId="0"><customFilters><customFilter val="未"/></customFilters></filterColumn>'
    with zipfile.ZipFile(SAMPLES / "ledger.xlsx") as usual, zipfile.ZipFile(docs / "a.xlsx", "w") as changed:
        parts = {name: usual.read(name) for name in usual.namelist()}
        link = b'<Relationship Id="s" Type="x/sharedStrings" Target="s.xml"/></Relationships>'
        parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(b"</Relationships>", link)
        parts.pop("xl/sharedStrings.xml", None)
        parts["xl/s.xml"] = f"<sst {space}><si>{runs}</si></sst>"
        parts["xl/worksheets/sheet1.xml"] = f"<worksheet {space}>{cells}<autoFilter>{filter_}</autoFilter></worksheet>"
        for name, data in parts.items():
            changed.writestr(name, data)
    assert [record.text for record in read_records(docs / "a.xlsx")] == ["成田空港"]


@pytest.mark.parametrize("merges", ["", "C1:D1", "A1:A2 B1:B2 C1:D1"])
def test_a_header_of_two_rows_however_it_is_merged(docs, merges):
    rows = ["番号|内容|担当", "||部署|氏名", "1|旅費|経理|山田"]
    assert read_sheet(docs, rows, merges) == [("1", "旅費", {"部署": "経理", "氏名": "山田"})]


def test_a_name_that_repeats_takes_that_of_its_group(docs):
    rows = ["|出発||到着", "内容|駅|時刻|駅|時刻", "出張|京都|朝|東京|昼"]
    ((_, _, columns),) = read_sheet(docs, rows, "B1:C1 D1:E1")
    assert columns == {"出発.駅": "京都", "出発.時刻": "朝", "到着.駅": "東京", "到着.時刻": "昼"}


def test_rows_under_one_merged_id_are_one_record(docs):
    rows = ["番号|内容|担当", "1|旅費|山田", "|宿泊費|佐藤", "2|備品|森"]
    assert read_sheet(docs, rows, "A2:A3") == [
        ("1", "旅費\n宿泊費", {"担当": ["山田", "佐藤"]}),
        ("2", "備品", {"担当": "森"}),
    ]


def test_headings_and_footnotes_are_kept_apart_from_the_rows(docs):
    rows = ["一覧", "番号|内容", "経理の部", "1|旅費", "※金額は税込み"]
    assert read_sheet(docs, rows, "A3:B3") == [("1", "旅費", {}), ("", "一覧\n経理の部\n※金額は税込み", {})]


def test_a_note_beside_the_header_is_no_column(docs):
    rows = ["番号|内容||月末に締めます。", "1|旅費", "2|備品||※遅れは不可"]
    assert read_sheet(docs, rows) == [("1", "旅費\n月末に締めます。", {}), ("2", "備品\n※遅れは不可", {})]


def test_a_list_whose_numbers_start_again_loses_no_row(docs):
    rows = ["番号|地区|施設", "1|北|体育館", "2|北|図書館", "1|南|公民館"]
    assert read_sheet(docs, rows) == [("", "\n".join(rows).replace("|", " "), {})]


def test_a_table_with_no_text_column_gives_rows_and_keeps_its_headings(docs):
    rows = ["施設の一覧", "区分|施設|所在", "||市|町", "運動|体育館|北市|緑町", "文化|図書館|南市|若葉町"]
    _, second, rest = read_sheet(docs, rows, "A1:D1 A2:A3 B2:B3 C2:D2")
    assert second[2] == {"区分": "文化", "施設": "図書館", "市": "南市", "町": "若葉町"}
    assert rest[1] == "施設の一覧\n区分 施設 所在\n市 町"


def test_a_second_table_has_its_own_columns(docs):
    rows = ["番号|内容|担当", "1|旅費|山田", "", "場所|番号|内容", "本社|2|会議"]
    assert read_sheet(docs, rows) == [("1", "旅費", {"担当": "山田"}), ("2", "会議", {"場所": "本社"})]


def test_a_sheet_past_the_limit_is_named(monkeypatch):
    monkeypatch.setattr(layout, "MAX_CELLS", 5)
    with pytest.raises(InputError, match="sheet 申請 is over the limit of 5 cells"):
        read_records(SAMPLES / "ledger.ods")
