"""Files that are one document each: text, HTML and Markdown."""

import gzip
import lzma
import os
import re
import textwrap
from itertools import pairwise

import pytest
from collections_on_disk import sample_records
from read_source import read_page, read_records

from indexer.sources.wrapping import unwrap
from morph_analyzer.errors import InputError

TEXT = "髙橋さんは①の資料を読みました。\n次の会議は京都で開きます。"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_as_people_save_it(docs, encoding, line_end):
    assert read_page(docs / "議事録.TXT", TEXT.replace("\n", line_end).encode(encoding)) == ("議事録", TEXT)


@pytest.mark.parametrize("encoding", ["euc_jp", "iso2022_jp"])
@pytest.mark.parametrize(("suffix", "pack"), [("", bytes), (".gz", gzip.compress), (".XZ", lzma.compress)])
def test_older_encodings_and_compression(docs, encoding, suffix, pack):
    assert read_page(docs / f"a.txt{suffix}", pack(TEXT[8:].encode(encoding))) == ("a", TEXT[8:])


def test_a_name_in_cp932_gives_a_readable_title(docs):
    assert read_page(docs / os.fsdecode("会議の記録.txt".encode("cp932")), TEXT)[0] == "会議の記録"


def test_an_empty_file_is_no_document(docs):
    assert read_records(docs / "a.txt", " \n\u3000\n") == []


@pytest.mark.parametrize(
    "wrapped",
    [
        "成田空\n港から電車で向かいます。",
        "  来週の月曜日に新しい国際空\n  港が開きます。",
        "この文書は社内の会議で配るための資料であり、成田\n空港までの行き方をくわしく説明しています。",
        "設定はコンピュー\nターに保存されます。",
    ],
)
def test_a_wrapped_sentence_is_joined(wrapped):
    assert unwrap(wrapped).split() == ["".join(wrapped.split())]


@pytest.mark.parametrize(
    "text",
    [
        "東\n京都\n大阪",
        "お知らせ\n本日は休業します。",
        "行き先は関東\n\n京都ではありません。",
        "一つ目の文です。\n二つ目の文です。",
        "持ち物は次のとおりですので、忘れないでください\n・筆記用具、ノート\n・弁当",
        "前の段落はここで終わっていて句点がありません\n\u3000次の段落です。",
        "English text is wrapped at\nspaces, which stay.",
    ],
)
def test_other_line_breaks_stay(text):
    assert unwrap(text) == text


@pytest.mark.parametrize("width", [16, 35])
def test_wrapping_prose_at_any_width_splits_no_word(width):
    for record in sample_records():
        text = "".join(record["text"].split())
        lines = unwrap("\n".join(textwrap.wrap(text, width, break_on_hyphens=False))).split("\n")
        assert "".join(lines) == text
        cuts = [line[-1] + following[0] for line, following in pairwise(lines)]
        assert not [cut for cut in cuts if re.fullmatch("[ぁ-ヺ一-鿿]{2}", cut)], record["id"]


def test_html_gives_what_a_reader_sees(docs):
    page = """<html><head><title>案内 &amp; 地図</title><style>p { color: red }</style></head><body>
        <script>var 秘密 = "<p>";</script><!-- 注釈 --><noscript>有効に</noscript>
        <h1><ruby>京<rp>(</rp><rt>きょう<rp>)</rp>都<rt>と</ruby>の寺</h1>
        <p>成田<b>空</b>
           港へ。Hello
           world<br>東<table><tr><td>京<td>都</table><pre>一\n二</pre>"""
    assert read_page(docs / "a.HTM", page) == ("案内 & 地図", "京都の寺\n成田空港へ。Hello world\n東\n京\n都\n一\n二")


def test_html_is_read_by_its_content_before_its_declaration(docs):
    assert read_page(docs / "a.html", f'<meta charset="Shift_JIS"><p>{TEXT[:16]}') == ("a", TEXT[:16])
    western = '<meta charset="iso-8859-1"><p>Un café très serré à Zürich'
    assert read_page(docs / "b.html", western.encode("latin-1"))[1] == "Un café très serré à Zürich"


def test_markdown_loses_its_marks(docs):
    page = "# 旅の**記録**\n\n成田**空**\n港の[案内](http://example.com/秘密)。\n\n- 東\n- 京都\n\n```\na < b\n```\n"
    assert read_page(docs / "a.md", page) == ("旅の記録", "旅の記録\n成田空港の案内。\n東\n京都\na < b")


def test_front_matter_gives_the_title_columns_and_its_sentences(docs):
    front = 'title: "題"\n担当: 山田\ntags: [a, "b"]\n部署:\n  - 営業\n  - 総務\nsummary: >\n  要約\n  です。\nempty:'
    (record,) = read_records(docs / "a.md", f"---\n{front}\n---\n本文")
    assert (record.title, record.text) == ("題", "本文\n要約です。")
    assert record.columns == {"担当": "山田", "tags": ["a", "b"], "部署": ["営業", "総務"]}


@pytest.mark.parametrize(
    "line",
    [
        "ページの<title>を直す。",
        "<script>は使わない。",
        "型はList<String>だ。",
        "[^1]: 脚注です。",
        "[注意]: 明日は休み",
    ],
)
def test_markdown_that_looks_like_markup_hides_nothing(docs, line):
    assert read_page(docs / "a.md", f"<b>前</b><br>\n\n{line}\n\n後")[1].split() == ["前", *line.split(), "後"]


@pytest.mark.parametrize("tag", ['<script src="a.js"/>', "<title />", '<IFRAME src="b"/>', "<textarea/>"])
def test_an_empty_element_of_xhtml_hides_nothing(docs, tag):
    assert read_page(docs / "a.xhtml", f"<html><body><p>前</p>{tag}<p>後</p></body></html>")[1] == "前\n後"


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.txt", bytes(range(256)) * 4, "binary"),
        ("a.txt.gz", gzip.compress(TEXT.encode())[:-9], "truncated"),
        ("a.xyz", TEXT, "--format"),
        ("a.html", "<div>" * 100_000, "tags open at once"),
        ("a.txt", "a" * 5_000_001, "5,000,000 characters"),
        ("a.txt.gz", gzip.compress(b"a" * 40_000_000, 1), "after decompression"),
        ("a.jsonl.xz", lzma.compress(b" " * 1_000_000 + b"\n", preset=0) * 1000, "after decompression"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_cannot_be_read_is_refused_by_name(docs, name, content, words):
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        read_records(docs / name, content)


@pytest.mark.parametrize("name", ["a.txt", "a.json", "a.pdf", "a.csv"])
def test_a_huge_file_is_refused_without_being_read(docs, name):
    with (docs / name).open("wb") as file:
        file.truncate(17 << 30)
    with pytest.raises(InputError, match="over the limit"):
        read_records(docs / name)
