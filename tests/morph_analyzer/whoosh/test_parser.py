import copy
import pickle
from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from whoosh import fields, sorting
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import OrGroup
from whoosh.query import NullQuery, Term

from morph_analyzer.errors import InputError
from morph_analyzer.search.ranking.parsing.parser import MAX_CHARACTERS, MAX_NESTING, MAX_PATTERNS, MAX_TERMS
from morph_analyzer.whoosh import LatticeField, LatticeParser

DOCUMENTS = {
    "a": ("京都の寺", "京都の古い寺を巡った。駐車場はない。", "旅行", 500, datetime(2023, 12, 31, 23, 59)),
    "b": ("奈良の寺", "奈良の寺には駐車場がある。京都からも近い。", "旅行", 1500, datetime(2024, 3, 5, 9)),
    "c": ("成田", "成田空港からまちづくりの視察に出た。", "行政 記録", -5, datetime(2024, 3, 31)),
    "d": ("部品", "部品A-1234はC++で動く。開始は10:30、気温は-5度。", "技術", 0, datetime(2024, 4, 1)),
    "e": ("案内", "詳細は https://example.com/a?b=1 を見る。電話は(03)-1234。--verbose も使える。", "技術", None, None),
}


@pytest.fixture(scope="module")
def searcher():
    schema = fields.Schema(
        id=fields.ID(stored=True, sortable=True),
        title=LatticeField(),
        body=LatticeField(stored=True, stop_words=["こと"]),
        分類=fields.ID(sortable=True),
        price=fields.NUMERIC(int, sortable=True),
        stock=fields.NUMERIC(int, signed=False),
        weight=fields.NUMERIC(float),
        rate=fields.NUMERIC(Decimal, decimal_places=2),
        date=fields.DATETIME,
        cheap=fields.BOOLEAN,
        english=fields.TEXT,
        grams=fields.NGRAM,
        note=fields.STORED,
    )
    index = RamStorage().create_index(schema)
    with index.writer() as writer:
        for name, (title, body, category, price, date) in DOCUMENTS.items():
            numbers = {}
            if price is not None:
                numbers = {
                    "stock": abs(price),
                    "weight": price / 10,
                    "rate": Decimal(price) / 100,
                    "cheap": price < 999,
                }
            english = "Old temples of Kyoto" if name == "a" else "temples, old and new"
            writer.add_document(
                id=name, title=title, body=body, 分類=category, price=price, date=date, english=english, **numbers
            )
    with index.searcher() as opened:
        yield opened


def found(searcher, text, fieldname="body", **options):
    query = LatticeParser(fieldname, searcher.schema, **options).parse(text)
    return "".join(hit["id"] for hit in searcher.search(query, limit=None))


CASES = {
    "ab": [
        *(
            "京都 寺",
            "京都　寺",
            "京都\t\n寺",
            "京都\u00a0寺",
            "京都\u200b寺",
            "京都、寺",
            "京都 AND 寺",
            "京都 ＡＮＤ 寺",
        ),
        *("+京都 ＋寺", "京都 && 寺", "京都？", "京都?", "【京都】", "京都 こと", "NOT NOT 寺", "京都 ANDMAYBE 奈良"),
        *('"京都', "京都」", "「京都", "(京都", "京都)", "）京都（", "京都 OR", "OR 京都", "AND OR 京都 NOT", "京都 -"),
        *("京都 - 寺", '京都 ""', "京都 「」", "京都 ()", "京都 ^2", "京都 title:", "京都 *", "京都^0", "京都＾１．５"),
        *("分類:旅行", "分類：旅行", "分類: 旅行", "title:寺", "ＴＩＴＬＥ：寺", "title:(京都 OR 奈良)", "price:>0"),
        *("price:[500 TO 1500]", "price:［５００ ＴＯ １５００］", "price:500..1,500", "price:500〜", "price:≧500"),
    ],
    "a": [
        *("京都 -奈良", "京都 －奈良", "京都 −奈良", "京都　ー奈良", "京都 NOT 奈良", "京都 ＮＯＴ 奈良", "-奈良 京都"),
        *("京都 ANDNOT 奈良", "京都 AND NOT 奈良", "京都 -(奈良 OR 成田)", "京都 -「奈良の寺」", "「京都」-奈良"),
        *('"古い寺"', "「古い寺」", "『古い寺』", "“古い寺”", "”古い寺”", "＂古い寺＂", "｢古い寺｣", "京都「古い寺」"),
        *(
            "京都 -title:奈良",
            "title:京都",
            "title:「京都の寺」",
            '"京都 寺"~4',
            "京都 REQUIRE 古い",
            "寺 こと OR 古い",
        ),
        *("date:2023", "date:<2024", "date:2023-12-31", "date:2023年12月31日", "date:'2023/12/31 23:59'", "price:500"),
        *("date:令和5年", "date:R5.12.31", "date:<令和6年", "price:500円", "price:¥500", "price:1円〜1,000円"),
        *("price:{0 TO 1500}", "weight:50", "rate:5.00", "rate:4.995..5.005", 'english:"old temples"', "english:Kyo*"),
    ],
    "bc": [
        *("奈良 OR 成田", "奈良 ＯＲ 成田", "奈良|成田", "奈良　｜　成田", "（奈良　ＯＲ　成田）", "奈良 OR OR 成田"),
        *("奈良 AND 寺 OR 成田", "奈良 OR こと OR 成田", "date:2024-03", "date:2024年3月", "date:[2024 TO 202403]"),
        "date:{2023 TO 2024/4}",
    ],
    "b": ["寺 奈良 OR 成田", "(京都 OR 成田) 奈良", "cheap:false", "price:[1000 TO]", "price:1000..99999999999999"],
    "c": [
        "まちづ*",
        "まちづ＊",
        "「成田 空港」 -駐車場",
        "price:-5",
        "price:<0",
        "weight:<0",
        '分類:"行政 記録"',
        "分類:行*",
    ],
    "d": ["A-1234", "Ａ－１２３４", "C++", "10:30", "１０：３０", '"-5度"', "'-5度'", "price:0", "stock:0..3"],
    "e": ["https://example.com/a?b=1", "(https://example.com/a?b=1)", "(03)-1234", "--verbose", "-price:*"],
    "cde": ["-京都", "NOT 京都", "-(京都)", "-京都 -奈良", "*:* -京都"],
    "bcde": ["奈良 OR -京都"],
    "abcde": ["*", "*:*", "-該当なし"],
    "": [
        "",
        " ",
        "-",
        "OR",
        '"',
        "()",
        "こと",
        "京都 or 成田",
        "京都 price:安い",
        "date:2024-13",
        "date:'2024-03-05 09:00-11:00'",
        "price:9..1",
        "note:京都",
        "english:\ud800*",
    ],
}


@pytest.mark.parametrize(("text", "expected"), [(text, ids) for ids, texts in CASES.items() for text in texts])
def test_what_people_type(searcher, text, expected):
    assert "".join(sorted(found(searcher, text))) == expected


def test_slop_counts_the_characters_between_parts_in_order(searcher):
    assert found(searcher, '"京都 寺 巡った"~4') == "a"
    assert found(searcher, '"京都 寺"~3') == found(searcher, '"寺 古い"~9') == found(searcher, '"京寺"~9') == ""


def test_a_wildcard_inside_a_word_may_be_the_character_itself(searcher):
    assert found(searcher, "a?b=1") == "e"


def test_boosts_of_words_groups_and_fields(searcher):
    assert found(searcher, "奈良^9 OR 成田") == found(searcher, "(奈良 寺)^9 OR 成田") == "bc"
    assert found(searcher, "奈良 OR 成田^9") == found(searcher, "奈良 OR 「成田」＾９") == "cb"
    assert found(searcher, "奈良 OR 巡る", {"title": 9, "body": 1}) == "ba"
    assert found(searcher, "案内 OR 巡る", {"title": 0.01, "body": 1}) == "ae"


def test_each_keyword_may_be_in_another_default_field(searcher):
    assert found(searcher, "案内 電話", ["title", "body"]) == "e"
    assert found(searcher, "電話 -案内", ["title", "body"]) == ""
    assert found(searcher, "京都 500", ["body", "price"]) == "a"


def test_a_required_field_adds_nothing_to_the_score(searcher):
    parse = LatticeParser("body", searcher.schema).parse
    assert list(searcher.search(parse("京都 REQUIRE title:*")).items()) == list(searcher.search(parse("京都")).items())


def test_aliases(searcher):
    assert found(searcher, "題名：京都", aliases={"題名": "title"}) == "a"


def test_with_or_group_only_signs_bind(searcher):
    assert sorted(found(searcher, "奈良 成田", group=OrGroup)) == ["b", "c"]
    assert found(searcher, "京都 成田 -寺", group=OrGroup) == "c"
    assert found(searcher, "奈良 成田 +京都", group=OrGroup) == "ba"


def test_filters_sorting_facets_and_matched_terms(searcher):
    parse = LatticeParser("body", searcher.schema).parse
    query = parse("寺 OR 部品 -古い")
    assert [hit["id"] for hit in searcher.search(query, sortedby="price")] == ["d", "b"]
    assert [hit["id"] for hit in searcher.search(query, filter=Term("分類", "技術"))] == ["d"]
    assert [hit["id"] for hit in searcher.search(query, mask=parse("date:2024-04"))] == ["b"]
    assert not searcher.search(query, filter=parse("price:安い")).scored_length()
    assert searcher.search(query, groupedby="分類", maptype=sorting.Count).groups() == {"旅行": 1, "技術": 1}
    terms = {hit["id"]: hit.matched_terms() for hit in searcher.search(query, terms=True)}
    assert terms == {"b": [("body", "寺".encode())], "d": [("body", "部品".encode())]}


def test_a_bad_value_says_why(searcher):
    assert "not a date" in LatticeParser("body", searcher.schema).parse("date:昨日").error


def test_limits(searcher):
    parse = LatticeParser("body", searcher.schema).parse
    assert parse("(" * 4000 + "寺" + ")" * 4000) == parse("NOT " * 2000 + "寺") == parse("寺 " * 4000) == parse("寺")
    assert parse("「" * MAX_CHARACTERS) is NullQuery
    for text, message in [
        ("寺 " * MAX_CHARACTERS, "characters"),
        (" ".join(f"語{number}" for number in range(MAX_TERMS + 1)), "keywords"),
        ("、".join(f"*語{number}" for number in range(MAX_PATTERNS + 1)), "wildcards"),
        ("寺 (京都 OR (" * MAX_NESTING + "奈良", "nested"),
        (b"bytes", "must be a str"),
    ]:
        with pytest.raises(InputError, match=message):
            parse(text)


@pytest.mark.parametrize("fieldname", ["bdy", "note", [], {"body": -1}])
def test_bad_default_fields_are_refused(searcher, fieldname):
    with pytest.raises(InputError):
        LatticeParser(fieldname, searcher.schema)


PIECES = [
    *"\"'「」『』“”()（）[]{}-－ー+*?^~:：|&\\/., 　\n\0\ud800゙²",
    *("OR", "AND", "NOT", "ANDNOT", "ANDMAYBE", "REQUIRE", "TO", " OR ", " NOT ", " TO ", "..", ">", "^2", "~2"),
    *(
        f"{name}:"
        for name in ("title", "price", "stock", "weight", "rate", "date", "cheap", "english", "grams", "分類")
    ),
    *("京都", "寺", "こと", "a", "0", "2024", "9999", "1e99", "http://"),
]


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(PIECES) | st.characters(), max_size=14).map("".join))
def test_nothing_typed_raises(searcher, text):
    query = LatticeParser(["body", "english"], searcher.schema).parse(text)
    assert query == pickle.loads(pickle.dumps(query)) == copy.deepcopy(query)
    str(query)
    for terms in False, True:
        results = searcher.search(query, limit=2, terms=terms)
        assert len(results) == len(list(searcher.docs_for_query(query)))
        for hit in results:
            hit.highlights("body")
