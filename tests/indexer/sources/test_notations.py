"""Aozora Bunko's notation, Markdown as Japanese writers use it, and the HTML of old or foreign pages."""

import pytest
from read_source import read_page


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (
            "静かに頷《うなず》いた。古い｜柱時計《はしらどけい》と蝋燭《ろうそく》の火。",
            "静かに頷いた。古い柱時計と蝋燭の火。",
        ),
        (
            "蝋燭《ろうそく》の火で絵画《ゲルニカ》と《罪と罰》を見る。",
            "蝋燭の火で絵画《ゲルニカ》と《罪と罰》を見る。",
        ),
        ("その｜魔法《マジック》だ。", "その魔法だ。"),
        ("［＃２字下げ］巴里《パリ》の腹がへ［＃「へ」に傍点］る。", "巴里の腹がへる。"),
        ("※［＃「特のへん＋廴＋聿」、第3水準1-87-71］陀多《かんだた》", "犍陀多"),
        ("森※［＃「區＋鳥」、U+9DD7、12-3］外と※［＃「不明」、5-1］《なに》", "森鷗外と※"),
    ],
)
def test_aozora_gives_the_base_text(docs, written, shown):
    assert read_page(docs / "a.txt", written)[1] == shown


@pytest.mark.parametrize(
    "text",
    [
        "油絵《ひまわり》と映画《おくりびと》を見た。",
        "《重要》小説《雪国》",
        "展覧会｜ゴッホ《ひまわり》",
        "名称｜作品《あさ》｜備考",
    ],
)
def test_titles_in_double_angle_brackets_stay(docs, text):
    assert read_page(docs / "a.txt", text)[1] == text


@pytest.mark.parametrize("depth", [10, 31, 32, 200])
@pytest.mark.parametrize("level", [lambda n: "  " * n + "- ", lambda n: "   " * n + "1. ", lambda n: "> " * (n + 1)])
def test_deep_markdown_loses_nothing(docs, depth, level):
    text = read_page(docs / "a.md", "".join(f"{level(n)}item{n}.\n" for n in range(depth)) + "\n# 章\n\n後")[1]
    assert all(f"item{n}." in text for n in range(depth)) and text.endswith("\n章\n後")


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("| 品 | 地 |\n|-|-|\n| 茶 | 宇治 | **成田** || 羽田\n| 米 |", "品\n地\n茶\n宇治\n成田\n羽田\n米"),
        ("> 品 | 地\n> --|--\n> 茶 | a\\|b | 余", "品\n地\n茶\na|b\n余"),
        (
            "必ず**「同意書」**を、**注意。**次に*（任意）*と~~「旧」~~も",
            "必ず「同意書」を、注意。次に（任意）と「旧」も",
        ),
        ("**「甲」**と**「乙」**、詳細は**[案内](a)**へ", "「甲」と「乙」、詳細は案内へ"),
        ("縦 * 横 * 高さ、`a**「b」**c`、名_前_欄", "縦 * 横 * 高さ、a**「b」**c、名_前_欄"),
    ],
)
def test_markdown_cells_and_emphasis(docs, written, shown):
    assert read_page(docs / "a.md", written)[1] == shown


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        *[(label, "cp932", "ﾒﾓ") for label in ("x-sjis", "Windows-31J", "ms_kanji", "cp932")],
        ("x-euc-jp", "euc_jp", "麒麟"),
        ("gb2312", "gb18030", "欢迎来到北京，朱镕基"),
        ("gb2312", "gb2312", "北京大学"),
        ("big5", "big5", "中文"),
        ("ks_c_5601-1987", "cp949", "서울 똠"),
        ("x-cp1251", "cp1251", "Москва"),
        ("ISO_8859-1:1987", "cp1252", "“Un café très serré”"),
        ("gb2312", "utf-8", "欢迎来到北京"),
        ("iso-8859-1", "cp932", "成田空港へ行きます。"),
        ("no-such", "cp932", "成田空港へ行きます。"),
    ],
)
def test_the_labels_of_the_encoding_standard(docs, label, codec, text):
    page = f'<!-- <meta charset="koi8-r"> --><meta http-equiv=Content-Type content="text/html; charset={label}">{text}'
    assert read_page(docs / "a.html", page.encode(codec))[1] == text


def test_unclosed_formatting_tags_are_not_copied_into_every_paragraph(docs):
    # With the copies, this would be 18 million elements.
    page = "<title><b>の話</title>" + "".join(f'<p><FONT color="#{n:06}" title="a>b">行{n}' for n in range(6000))
    assert read_page(docs / "a.html", page) == ("<b>の話", "\n".join(f"行{n}" for n in range(6000)))
