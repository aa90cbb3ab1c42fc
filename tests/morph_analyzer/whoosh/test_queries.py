import pickle
import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_index import build, found, scores
from whoosh.fields import TEXT, Schema
from whoosh.qparser import FuzzyTermPlugin, OrGroup, QueryParser, RegexPlugin
from whoosh.query import Prefix, Term

from morph_analyzer import InputError
from morph_analyzer.whoosh import (
    MAX_QUERY_CHARACTERS,
    AnyWords,
    ExactPhrase,
    Keyword,
    LatticeField,
    Match,
    WordPattern,
    WordPrefix,
    complete,
    find_matches,
)

TEXTS = [
    "大学で研究を続けている。",
    "研修に参加した。",
    "国立の科研費を申請した。",
    "New York is a big city.",
    "Renew Yorkshire with JavaScript.",
    "成田空港から京都へ向かう。",
    "成田の空港は東京都にはない。",
]
KINDS = [Keyword, ExactPhrase, WordPrefix, WordPattern, AnyWords]


@pytest.fixture(scope="module")
def index():
    return build(TEXTS, segments=2)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("成田空港", {5, 6}),
        ("成田 空港", {5, 6}),
        ("成田 NOT 向かう", {6}),
        ("研究 OR 研修", {0, 1}),
        ("body:研究^2", {0}),
        ("研究*", {0}),
        ("成*", {5, 6}),
        ("jav*", {4}),
        ("yor*", {3, 4}),
        ("*究", {0}),
        ("*script", {4}),
        ("*ava*", {4}),
        ("研?", {0, 1}),
        ("成田?港", {5}),
        ("成*空港", {5, 6}),
        ("c?ty", {3}),
        ("y*shire", {4}),
        ("研究~", {0}),
        ("研究~2", {0}),
        ("[研修 TO 研究]", {0, 1}),
        ("body:*", set(range(len(TEXTS)))),
        ('"new york"', {3}),
        ('"成田空港"', {5}),
        ('"成田 空港"', {5}),
        ('"空港成田"', set()),
        ('"成田空港"~2', {5, 6}),
        ("「成田空港」", {5}),
        ("成田、京都。向かう", {5}),
        ("。", set()),
        ("成田,向かう!", {5}),
        ("成田 ・ 向かう…", {5}),
        ('"研修', {1}),
        ("研究＊", {0}),
    ],
)
def test_whooshs_own_syntax(index, query, expected):
    assert set(scores(index, query)) == expected


def test_the_stock_parser_tells_a_prefix_from_a_word(index):
    parser = QueryParser("body", index.schema)
    assert parser.parse("研*") == WordPrefix("body", "研")
    assert parser.parse("研") == Keyword("body", "研")
    assert set(scores(index, "研*")) >= {0, 1}
    assert scores(index, "研*").get(2, 0) < min(scores(index, "研*")[number] for number in (0, 1)) / 2


def test_a_subclass_that_parses_its_own_way_keeps_prefixes():
    class Trimming(LatticeField):
        def parse_query(self, fieldname, qstring, boost=1.0):
            return super().parse_query(fieldname, qstring.strip("#"), boost)

    assert QueryParser("body", Schema(body=Trimming())).parse("#研*") == WordPrefix("body", "研")


@pytest.mark.parametrize(("query", "expected"), [("Javascrpt~", {4}), ('r"研[究修]"', {0, 1}), ("研究", {0})])
def test_the_stock_parsers_plugins_work(index, query, expected):
    parser = QueryParser("body", index.schema)
    parser.add_plugins([FuzzyTermPlugin(), RegexPlugin()])
    assert set(scores(index, parser.parse(query))) == expected


@pytest.mark.parametrize("segments", [1, 2])
def test_whooshs_suggestions_and_key_terms_are_words(segments):
    index = build(["京都の寺でPythonを学んだ。", "寺のデータベースを二十作る。", "成田空港"], segments=segments)
    with index.searcher() as searcher:
        offered = [*searcher.suggest("body", "tera", limit=99), *dict(searcher.key_terms([0, 1], "body", numterms=99))]
        assert "寺" in offered
        assert all(word.isprintable() for word in offered)
        typed = "pythn OR データベーズ OR 成田空港"
        corrected = searcher.correct_query(QueryParser("body", index.schema).parse(typed), typed)
        assert corrected.string == "python OR データベース OR 成田空港"


def test_or_group_joins_keywords_but_never_the_pieces_of_one(index):
    parser = QueryParser("body", index.schema, group=OrGroup)
    assert set(scores(index, parser.parse("成田空港 研修"))) == {1, 5, 6}


def test_stock_term_queries_see_the_words(index):
    assert set(scores(index, Term("body", "成田"))) == {5, 6}
    assert set(scores(index, Prefix("body", "java"))) == {4}


def test_an_exact_phrase_has_no_variants_and_no_floor():
    texts = ["東京都のサーバ", "京都のサーバー", "京都のサーバ"]
    assert found(texts, ExactPhrase("body", "京都のサーバー")) == [texts[1]]
    assert found(texts, ExactPhrase("body", "京都のサーバ"), floor=0.5)[0] == texts[2]
    assert len(found(texts, ExactPhrase("body", "京都のサーバ"), floor=0.5)) == 3


ALPHABET = st.text("東京都のはうみーンパ々十二🍣", min_size=1, max_size=12)


@settings(max_examples=60)
@given(st.lists(ALPHABET, min_size=1, max_size=4), st.data())
def test_no_cut_hides_a_substring(texts, data):
    start = data.draw(st.integers(0, len(texts[0]) - 1))
    sought = texts[0][start : start + data.draw(st.integers(1, 5))]
    field = LatticeField(theta=0.05, floor=0, variants=False)
    index = build(texts, field)
    holders = {number for number, text in enumerate(texts) if sought in text}
    assert set(scores(index, ExactPhrase("body", sought))) == set(scores(index, Keyword("body", sought))) == holders
    starts = [at for at in range(len(texts[0])) if texts[0].startswith(sought, at)]
    assert [match.start for match in Keyword("body", sought).locate(field, texts[0])] == starts


def test_joins_of_long_and_short_lists_equal_a_substring_search():
    draw, alphabet = random.Random(1), "のは東京都寺鹿"
    texts = ["".join(draw.choices(alphabet, [300, 100, 30, 10, 3, 1, 1], k=draw.randint(1, 150))) for _ in range(150)]
    with build(texts, segments=2).searcher() as searcher:
        for sought in map("".join, [*product(alphabet, repeat=2), *product(alphabet, repeat=3)]):
            holders = [number for number, text in enumerate(texts) if sought in text]
            assert list(ExactPhrase("body", sought).docs(searcher)) == holders


ANYTHING = st.text(
    st.one_of(st.characters(), st.sampled_from("東京都のはうみーンゝヾ々・ヶ十,1a-*?[ \0\x01\ud800")), max_size=12
)


@settings(max_examples=150)
@given(ANYTHING, ANYTHING, st.sampled_from(KINDS))
def test_a_query_locates_matches_in_just_the_documents_that_it_finds(before, text, kind):
    document = before + text
    index, query = build([document], LatticeField()), kind("body", text)
    matches = query.locate(index.schema["body"], document)
    assert bool(matches) == bool(scores(index, query))
    assert all(0 <= match.start < match.end <= len(document) and 0 < match.weight <= 1 for match in matches)


def test_matches_name_the_word_the_kind_and_the_weight():
    text = "25℃の日にｻｰﾊﾞを止め、猫と子猫を見た"
    schema = build([]).schema
    query = QueryParser("body", schema).parse("サーバー 猫 NOT 見る")
    server, cat, kitten = find_matches(query, schema, "body", text)
    assert server == Match(6, 10, "サーバー", "long_vowel", pytest.approx(1, abs=0.2))
    assert (text[cat.start : cat.end], cat.kind) == (text[kitten.start : kitten.end], kitten.kind) == ("猫", "literal")
    assert cat.weight > 0.8 > 0.2 > kitten.weight


def test_a_question_ranks_by_its_content_words():
    texts = [
        "それはいつのことでしたか。",
        "羽田空港は海の上にある。",
        "成田空港は1978年に開港した。",
        "成田山にお参りした。",
    ]
    ranked = found(texts, AnyWords("body", "成田空港はいつ開港した?"))
    assert ranked[0] == texts[2]
    assert {texts[1], texts[3]} <= set(ranked)
    assert found(texts, AnyWords("body", "量子計算機とは?")) == []
    assert found(texts, AnyWords("body", "いつ")) == texts[:1]
    assert found(["今夜は🍣だ", "今夜は🍕だ"], AnyWords("body", "🍣の店")) == ["今夜は🍣だ"]


def test_a_question_prefers_its_words_close_together():
    filler = "風が吹いて木の葉が舞い、遠くで鐘が鳴った。" * 4
    apart, close = f"金閣がある。{filler}放火があった。", f"金閣がある。放火があった。{filler}"
    hits = scores(build([apart, close, "天気"]), AnyWords("body", "金閣 放火"))
    assert hits[1] > hits[0] * 1.1


def test_completion_offers_the_commonest_words_also_by_reading():
    index = build(
        ["東京へ行く。東京は広い。", "東北とトウモロコシ。", "東京の豆腐。", "Pythonの本。東海の海。"], segments=2
    )
    with index.searcher() as searcher:
        assert complete(searcher, "body", "東", limit=1) == ["東京"]
        assert set(complete(searcher, "body", "とう")) == {"東京", "東北", "東海", "豆腐", "トウモロコシ"}
        assert complete(searcher, "body", "ＰＹ") == ["Python"]
        assert complete(searcher, "body", " ") == complete(searcher, "body", "\x01") == []
    with index.writer() as writer:
        writer.merge = False
        writer.delete_document(1)
    with index.searcher() as searcher:
        assert set(complete(searcher, "body", "東")) == {"東京", "東海"}


def test_completion_finishes_the_last_of_several_words():
    texts = ["織田信長の城", "織田信長の家臣", "織田信忠の城", "武田信玄の城", "平安時代の時計"]
    with build(texts).searcher() as searcher:
        assert complete(searcher, "body", "織田信") == ["織田信長", "織田信忠"]
        assert complete(searcher, "body", "平安時") == ["平安時代"]


def test_completion_offers_a_rare_reading_last():
    with build(["京都の寺へ行く。"] * 3 + ["宮崎へ行く。"]).searcher() as searcher:
        assert complete(searcher, "body", "みや") == ["宮崎", "京都"]


@pytest.mark.parametrize("kind", KINDS)
def test_queries_are_values(kind):
    query = kind("body", "寺", boost=2.0)
    assert pickle.loads(pickle.dumps(query)) == query == query.copy() != kind("body", "寺")
    assert len({query, query.copy(), query.with_boost(3)}) == 2


@pytest.mark.parametrize("kind", KINDS)
def test_empty_long_and_misdirected_queries(index, kind):
    assert scores(index, kind("body", "")) == scores(index, kind("missing", "寺")) == {}
    assert scores(build([]), kind("body", "寺")) == scores(build([""]), kind("body", "寺")) == {}
    with pytest.raises(InputError, match="shorten it"):
        kind("body", "あ" * (MAX_QUERY_CHARACTERS + 1))
    with pytest.raises(InputError, match="must be str"):
        kind("body", "寺".encode())
    with pytest.raises(InputError, match="LatticeField"):
        scores(build(["寺"], TEXT()), kind("body", "寺"))
