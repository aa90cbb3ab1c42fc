import html
import re
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from whoosh import fields, highlight
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import QueryParser
from whoosh.query import Term

from morph_analyzer import Analyzer
from morph_analyzer.errors import InputError
from morph_analyzer.whoosh import AnyWords, LatticeAnalyzer, LatticeField, LatticeParser, SentenceFragmenter, snippet

SCHEMA = fields.Schema(body=LatticeField(stored=True))
PLAIN_SCHEMA = fields.Schema(body=fields.TEXT(analyzer=LatticeAnalyzer(), stored=True))


def highlights(text, query, fragmenter=None, schema=SCHEMA, terms=False, **options):
    """Whoosh's own output, with brackets in place of its tags."""
    index = RamStorage().create_index(schema)
    with index.writer() as writer:
        writer.add_document(body=text)
    with index.searcher() as searcher:
        results = searcher.search(
            QueryParser("body", schema).parse(query) if isinstance(query, str) else query, terms=terms
        )
        results.fragmenter = fragmenter or results.fragmenter
        return (
            re.sub("<b [^>]*>", "[", results[0].highlights("body", **options)).replace("</b>", "]") if results else None
        )


def excerpt(text, query, max_chars=160, schema=SCHEMA):
    found = snippet(text, LatticeParser("body", schema).parse(query), schema, "body", max_chars)
    return html.unescape(found.html("b").replace("<b>", "[").replace("</b>", "]"))


EXACT = [
    ("湿度", "室温は25℃、外は31℃で[湿度]も高い。"),
    ("東京大学", "東京の大学ではなく[東京大学]だ。"),
    ('"東京大学の図書館"', "図書館なら東京の[東京大学の図書館]だ。"),
    ('"東京" "京都の東"', "[東京]から[京都の東]へ、京へ。"),
    ("ブログ", "㍿の[フ\u3099ロク\u3099]と[ﾌﾞﾛｸﾞ]を読む。"),
    ("25条", "第[二十五条]と第五条を読む。"),
    ("高島", "[髙島]と[高\U000e0100島]へ渡る。"),
    ("usb OR 🍣", "[ＵＳＢ]と[🍣]と🍕。"),
    ("まちづ*", "まちがいのない[まちづ]くり。"),
    ("京都", "東京都から[京都]へ行く。"),
    ("成田 空港", "[成田空港]に着く。"),
    ("京都 NOT 奈良", "[京都]に行く。"),
]


@pytest.mark.parametrize(("query", "marked"), EXACT)
@pytest.mark.parametrize("terms", [False, True])
@pytest.mark.parametrize("parser", [QueryParser, LatticeParser])
def test_exactly_the_matched_characters(query, marked, terms, parser):
    text, parsed = re.sub(r"[\[\]]", "", marked), parser("body", SCHEMA).parse(query)
    for fragmenter in None, SentenceFragmenter(), highlight.WholeFragmenter():
        assert highlights(text, parsed, fragmenter, terms=terms) == marked
    assert excerpt(text, query) == marked


def test_a_question_marks_its_content_words():
    shown = highlights("成田の空港は晴れた。", AnyWords("body", "成田空港はいつ開港した?"), SentenceFragmenter())
    assert shown == "[成田]の[空港]は晴れた。"


def test_a_query_built_by_hand():
    assert highlights("京都の寺。", Term("body", "寺"), SentenceFragmenter()) == "京都の[寺]。"


def test_an_excluded_word_is_not_marked():
    assert highlights("京都と奈良。", LatticeParser("body", SCHEMA).parse("京都 OR -奈良")) == "[京都]と奈良。"


@pytest.mark.parametrize("schema", [SCHEMA, PLAIN_SCHEMA])
def test_fragments_are_whole_sentences_escaped_and_from_anywhere(schema):
    text = "朝だ。<i>寺</i>へ行く！\n" + "雨が降る。" * 8000 + "「寺だ。」と言った。夜だ。"
    shown = highlights(text, "寺", SentenceFragmenter(), schema)
    assert shown == "&lt;i&gt;[寺]&lt;/i&gt;へ行く！...「[寺]だ。」と言った。"


def test_an_unlikely_match_is_still_shown():
    assert highlights("東京都に住む。", '"京都"') == "東[京都]に住む。"
    assert highlights("東京都に住む。", '"京都"', SentenceFragmenter()) == "東[京都]に住む。"


def test_of_equal_sentences_the_first_are_shown():
    text = "".join(f"{number}番の寺。" for number in range(30))
    assert highlights(text, "寺", SentenceFragmenter(), top=2) == "0番の[寺]。...1番の[寺]。"


def test_a_long_sentence_is_cut_around_its_match():
    shown = highlights("雨が降り、" * 100 + "寺に着き、" + "風が吹き、" * 100, "寺", SentenceFragmenter(30))
    assert shown.startswith("雨が降り、") and "[寺]" in shown and len(shown) <= 32


@pytest.mark.parametrize(
    ("query", "max_chars", "expected"),
    [
        ("奈良", 12, "…[奈良]へ行く。 鹿を見た。…"),
        ("京都 大阪", 14, "[京都]を出た。…[大阪]に泊まる。"),
        ("東京", 13, "京都を出た。奈良へ行く。…"),
        ("「出た。奈良」", 12, "京都を[出た。奈良]へ行く。…"),
        ("鹿", None, "京都を出た。奈良へ行く。\n[鹿]を見た。大阪に泊まる。"),
    ],
)
def test_a_snippet_shows_each_word_in_whole_sentences(query, max_chars, expected):
    assert excerpt("京都を出た。奈良へ行く。\n鹿を見た。大阪に泊まる。", query, max_chars) == expected


def test_a_snippet_of_a_stock_field_and_its_html():
    assert excerpt("京都の寺。", "寺", schema=PLAIN_SCHEMA) == "京都の[寺]。"
    found = snippet('<a href="x">寺</a>', LatticeParser("body", SCHEMA).parse("寺"), SCHEMA, "body")
    assert found.html() == "&lt;a href=&quot;x&quot;&gt;<mark>寺</mark>&lt;/a&gt;"


def test_a_bad_length_is_refused():
    with pytest.raises(InputError):
        SentenceFragmenter(0)


TEXTS = st.lists(
    st.sampled_from(["京都", "東京都", "寺", "大学院", "の", "。", "、", "\n", " ", "「", "」", "か\u3099", "℃"])
)


@given(TEXTS.map("".join), st.integers(1, 40))
def test_a_snippet_is_made_of_parts_of_the_text_in_order(text, max_chars):
    found = snippet(text, LatticeParser("body", SCHEMA).parse('"京都" OR "寺"'), SCHEMA, "body", max_chars)
    parts = [re.escape(part) for part in re.split(r"[…\s]", found.text) if part]
    assert re.search(".*?".join(parts), text, re.DOTALL)
    assert len(re.sub(r"[…\s]", "", found.text)) <= max_chars
    assert all(re.fullmatch("(京都|寺)*京?", found.text[start:end]) and start < end for start, end in found.marks)
    assert bool(found.marks) == ("京都" in text or "寺" in text)


@settings(max_examples=50)
@given(TEXTS, st.sampled_from([SCHEMA, PLAIN_SCHEMA]), st.sampled_from([None, SentenceFragmenter(12)]))
def test_no_character_is_shown_twice(words, schema, fragmenter):
    text = "寺" + "".join(words * 4)
    shown = highlights(text, "京都 OR 東京 OR 都 OR 寺 OR 大学 OR 大学院", fragmenter, schema, top=99)
    assert "[]" not in shown
    remaining = iter(text)
    assert all(character in remaining for character in re.sub(r"[\[\].]", "", shown))


BUNSETSU = [
    "朝早く",
    "家を",
    "出た",
    "私たちは",
    "満員の",
    "電車に",
    "揺られて",
    "京都駅に",
    "着いてから",
    "地図を",
    "頼りに",
    "古い",
    "町並みを",
    "歩き続けた。",
]


@pytest.mark.parametrize("max_chars", range(8, 50, 3))
@pytest.mark.parametrize("query", ["京都", "地図", "私 町並み", "電車 OR 地図", "奈良"])
def test_a_long_sentence_is_cut_at_its_bunsetsu(query, max_chars):
    text = "".join(BUNSETSU)
    edges = {0, *accumulate(map(len, Analyzer().bunsetsu(text)))}
    room = max_chars * len(query.replace("OR", "").split())
    shown = [
        *excerpt(text, query, room).split("…"),
        *(highlights(text, query, SentenceFragmenter(max_chars)) or "").split("..."),
    ]
    parts = [re.sub(r"[\[\]]", "", part) for part in shown if part]
    assert parts
    assert all({text.index(part), text.index(part) + len(part)} <= edges for part in parts)


def test_a_snippet_is_cut_by_the_fields_own_model():
    schema = fields.Schema(body=LatticeField(model="zh"))
    text = "我们昨天参观了北京大学的图书馆以后又去了历史博物馆"
    words = Analyzer("zh").split(text)
    for max_chars in range(6, 16):
        part = re.sub(r"[…\[\]]", "", excerpt(text, "以后", max_chars, schema))
        assert {text.index(part), text.index(part) + len(part)} <= {0, *accumulate(map(len, words))}
