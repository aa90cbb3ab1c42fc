"""Searching on the server. The oracle is a folder that holds the same documents."""

import json
import random
from decimal import Decimal
from pathlib import Path

import pytest
from collections_on_disk import save
from hypothesis import given
from hypothesis import strategies as st

from corpora import read_sample
from indexer import Index, update_index
from indexer.columns.keys import NUMBER, TEXT
from indexer.opensearch import snapshot
from indexer.opensearch.column_fields import END_OF_KEY, ordered
from morph_analyzer.text.collation import collation_key
from search_demo.web import create_app

CASES = [
    json.loads(line)
    for path in sorted(Path(__file__).parents[2].rglob("search_cases*.jsonl"))
    for line in path.read_text("utf-8").splitlines()
]
SENTENCES = [part for document in read_sample() for part in document.text.split("。") if len(part) > 8][:250]
ODD = [
    "請 求 書 を 送 る",
    "黄昏（たそがれ）の約束",
    "きらきら☆ステージ",
    "セーーール",
    "令和5年の26センチ",
    "高等学校へ",
]
TEXTS = [*SENTENCES, *ODD, *(text for case in CASES for text in case["docs"])]


@pytest.fixture(scope="module")
def stores(tmp_path_factory, new_url):
    root = tmp_path_factory.mktemp("both")
    rows = [
        {"id": str(at), "title": text[:6], "text": text, "組": "甲乙丙"[at % 3], "点": at % 17}
        for at, text in enumerate(TEXTS)
    ]
    places = root / "index", new_url()
    for place in places:
        update_index(place, save(root / "rows.jsonl", rows), field_options={"synonyms": [["高校", "高等学校"]]})
    with Index(places[0]) as folder, Index(places[1]) as server:
        yield folder, server


def found(index, query, **options):
    results = index.search(query, **{"limit": None, "related": False, **options})
    assert results.is_exact
    hits = {hit.id: (hit.snippet, hit.marks, hit.title_marks, hit.is_weak) for hit in results.hits}
    return results.total, hits, results.counts


def test_the_server_loses_no_spelling(stores):
    draw = random.Random(0)
    pieces = [text[(at := draw.randrange(6)) : at + draw.randint(1, 7)] for text in draw.sample(SENTENCES, 30)]
    odd = ["請求書", "黄昏の約束", "きらきらステージ", "セール", "2023年", "26cm", "高校"]
    assert len(CASES) > 40
    for query in [*odd, *(case["query"] for case in CASES), *pieces]:
        folder, server = (found(index, query, count=["組"]) for index in stores)
        assert server == folder, query
        assert server[0] or query not in odd


@pytest.mark.parametrize(
    "query",
    [
        "京都 -寺",
        "-の",
        '"の寺"',
        '"京都 寺"~9',
        "京*",
        "東?都",
        "*ール",
        "*a" + "?" * 20 + "b",
        "きょう*",
        "title:京都",
        "text:京都",
        "組:甲 京都",
        "id:1*",
        "id:[10 TO 12]",
        "点:>15 OR 奈良",
        '\\ OR "a\\" OR .*',
    ],
)
def test_the_query_language_finds_the_same(stores, query):
    folder, server = (found(index, query) for index in stores)
    assert server == folder


def test_a_question_has_the_same_hits_and_the_same_best(stores):
    for sentence in SENTENCES[::40]:
        folder, server = (index.search(sentence[2:], any_word=True, limit=None).hits for index in stores)
        assert {hit.id for hit in server} == {hit.id for hit in folder}
        assert server[0].id == folder[0].id


@pytest.mark.parametrize(("query", "sort"), [("の", None), ("の -に", "-点"), ("", "点")])
def test_pages_beyond_the_first_block_lose_and_repeat_nothing(stores, monkeypatch, query, sort):
    monkeypatch.setattr(snapshot, "BLOCK", 7)
    folder, server = stores
    expected = folder.search(query, sort=sort, where=["組=甲"], limit=None).hits
    pages = [server.search(query, sort=sort, where=["組=甲"], offset=at, limit=5) for at in range(0, len(expected), 5)]
    hits = [hit for page in pages for hit in page.hits]
    assert len(expected) > 10
    assert sorted(hit.id for hit in hits) == sorted(hit.id for hit in expected)
    if sort:
        assert [hit.columns["点"] for hit in hits] == [hit.columns["点"] for hit in expected]
    assert pages[0].is_exact == (not query)
    for page in pages:
        assert page.total == len(expected) if page.is_exact else page.total >= len(expected)


@pytest.mark.parametrize("prefix", ["京", "きょう", "kyou", "東京", "ぜんぜんない"])
def test_completions_start_alike(stores, prefix):
    folder, server = (index.complete(prefix) for index in stores)
    assert server[:2] == folder[:2]


@given(st.decimals(allow_nan=False, allow_infinity=False), st.decimals(allow_nan=False, allow_infinity=False))
def test_numbers_keep_their_order_as_strings(one, other):
    first, second = (ordered(NUMBER, Decimal(each)) + END_OF_KEY for each in (one, other))
    assert (first < second, first == second) == (one < other, one == other)


@given(st.text("あばバーっつa1寺😀"), st.text("あばバーっつa1寺😀"))
def test_texts_keep_their_order_as_bytes(one, other):
    keys = [collation_key(each) for each in (one, other)]
    first, second = ((ordered(TEXT, key) + END_OF_KEY).encode() for key in keys)
    assert (first < second) == (keys[0] < keys[1])


def test_an_upper_bound_is_shown_as_one(stores, monkeypatch):
    monkeypatch.setattr(snapshot, "BLOCK", 20)
    url = str(stores[1]._snapshots._server.address)
    client = create_app(url).test_client()
    assert client.get("/api/search?q=の&limit=3").json["is_exact"] is False
    assert "is_exact" not in client.get("/api/search?q=黄昏").json
    assert "At most" in client.get("/?q=の&lang=en&limit=3").text
    assert "<mark" in client.get("/?q=黄昏の約束").text


def test_the_longest_queries_stay_under_the_servers_limit_of_clauses(stores):
    keywords = " OR ".join(dict.fromkeys(text[1:6] for text in SENTENCES if text[1:6].isalpha()))
    for query, any_word in (keywords, False), ("。".join(SENTENCES)[:1000], True):
        folder, server = (found(index, query, any_word=any_word) for index in stores)
        assert server[0] == folder[0] > 100


def test_a_filter_hides_nothing(stores):
    results = stores[1].search("点:>0", min_weight=0.1)
    assert results.total > snapshot.BLOCK and results.hidden == 0
