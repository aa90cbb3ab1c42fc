"""Word's fields, PowerPoint and OpenDocument."""

import zipfile
from pathlib import Path

import pytest
from read_source import read_page, read_records

from indexer.sources.word import equation_text
from morph_analyzer.errors import InputError

SAMPLES = Path(__file__).parent / "samples"


def package(path, parts, links):
    """In the Strict form. `links` gives, for each listing, the kinds and targets of the links r0, r1 and so on."""
    spaces = " ".join(f'xmlns:{name}="http://purl.oclc.org/ooxml/{name}"' for name in "wpar")
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml.replace(">", f" {spaces}>", 1))
        for name, targets in links.items():
            listed = (f'<L Id="r{n}" Type="x/{kind}" Target="{target}"/>' for n, (kind, target) in enumerate(targets))
            archive.writestr(name, f"<Links>{''.join(listed)}</Links>")
    return path


@pytest.mark.parametrize(
    ("code", "text"),
    [
        (r' \* jc2 \* "Font:ＭＳ 明朝" \* hps10 \o\ad(\s\up 9(なりた),成田)', "成田"),
        (r"\* jc0 \o(\s\up 11(かぶ);\(株\))", "(株)"),
        (r"\o\ad(\s\do 9(ねん),2024年)", "2024年"),
        (r"\o\ac(○,印)", "印"),
        (r"\o(\s\up 6(株式),\s\do 2(会社))", "株式会社"),
        (r"\o\ad(氏名,      )", "氏名"),
        (r"\f(1,2)", "1/2"),
    ],
)
def test_an_equation_gives_its_base_text(code, text):
    assert equation_text(code) == text


def test_a_field_in_pieces_and_a_text_box_cut_no_sentence(docs):
    def field(*pieces, result=""):
        code = "".join(f"<w:r><w:instrText>{piece}</w:instrText></w:r>" for piece in pieces)
        return f'<w:fldChar w:fldCharType="begin"/>{code}<w:t>{result}</w:t><w:fldChar w:fldCharType="end"/>'

    box = "<w:txbxContent><w:p><w:t>枠</w:t></w:p></w:txbxContent>"
    line = field("E", r"Q \o(\s\up 9(", "なりた),成", "田)") + box + field("REF a", result="空港")
    line += r'<w:fldSimple w:instr="EQ \o(\s\up 9(ゆ),行)"/><w:t>き</w:t>'
    parts = {"d.xml": f"<w:document><w:p>{line}</w:p></w:document>"}
    path = package(docs / "a.docx", parts, {"_rels/.rels": [("officeDocument", "d.xml")]})
    assert read_page(path) == ("a", "成田空港行き\n枠")


@pytest.mark.parametrize("name", ["slides.pptx", "slides.odp"])
def test_a_presentation_gives_tables_groups_and_notes(name):
    assert read_page(SAMPLES / name) == ("slides", "来期の販売計画\n地域\n北海道\n新規店舗の候補\n値上げには触れない。")


def test_slides_are_pages_in_the_order_of_the_show(docs):
    def drawn(text):
        return f'<p:sld><a:p><a:r><a:t>{text}</a:t></a:r><a:fld type="slidenum"><a:t>9</a:t></a:fld></a:p></p:sld>'

    order = "".join(f'<p:sldId id="256" r:id="r{number}"/>' for number in (2, 1, 0))
    parts = {"1.xml": drawn("結び"), "2.xml": drawn(""), "3.xml": drawn("表紙"), "art.xml": drawn("組織図")}
    parts["p.xml"] = f"<p:presentation><p:sldIdLst>{order}</p:sldIdLst></p:presentation>"
    links = {
        "_rels/.rels": [("officeDocument", "/p.xml")],
        "_rels/p.xml.rels": [("slide", f"{number}.xml") for number in (1, 2, 3)],
        "_rels/1.xml.rels": [("diagramData", "art.xml")],
    }
    (record,) = read_records(package(docs / "a.pptx", parts, links))
    assert record.text.split() == ["表紙", "結び", "組織図"]
    assert len(record.page_starts) == 3 and record.text[record.page_starts[2] :] == "結び\n組織図"


def test_opendocument_text_has_no_ruby():
    assert read_page(SAMPLES / "report.odt") == ("report", "成田空港へ行く。\n東\n京都\n社外秘")


@pytest.mark.parametrize("name", ["a.docx", "a.xlsx", "a.xls", "a.odt"])
def test_a_file_of_another_kind_is_named(docs, name):
    with pytest.raises(InputError, match=f"{name} does not open"):
        read_records(docs / name, (SAMPLES / "slides.pptx").read_bytes())
