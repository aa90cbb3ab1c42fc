"""Weak hits, and what fills a first page that has too few hits. The rows are model-written."""

import pytest

from indexer import Index, update_index

ROWS = """id,title,text,date,kind
kiyomizu,清水寺,清水寺は古い寺で、その歴史は長い。,2020-01-01,寺
kinkaku,金閣,金閣の歴史と庭。駐車場がある。,2021-01-01,寺
tea,茶,茶の歴史を学ぶ。,2022-01-01,食
kyoto,旅,京都の公園を歩く。,2019-01-01,旅
tokyo,散歩,東京都の公園を歩く。,2024-01-01,旅
"""


@pytest.fixture(scope="module")
def index(tmp_path_factory, new_place):
    folder, place = tmp_path_factory.mktemp("first-page"), new_place()
    (folder / "rows.csv").write_text(ROWS, "utf-8")
    update_index(place, folder / "rows.csv", field_options={"floor": 0})
    with Index(place) as opened:
        yield opened


def ids(hits):
    return [hit.id for hit in hits]


def test_related_documents_fill_the_page_and_count_nowhere(index):
    results = index.search("金閣の歴史", count="kind")
    assert (results.total, ids(results.hits), results.counts) == (1, ["kinkaku"], {"kind": [("寺", 1)]})
    assert {hit.id: hit.missing for hit in results.related} == {"kiyomizu": ("金閣",), "tea": ("金閣",)}
    assert all(hit.snippet[slice(*hit.marks[0])] == "歴史" for hit in results.related)
    assert results.hits[0].missing is None


def test_a_question_needs_no_special_mode(index):
    results = index.search("茶の歴史は、いつ始まったのですか？")
    assert (results.total, results.related[0].id) == (0, "tea")


@pytest.mark.parametrize(
    ("query", "options", "expected"),
    [
        ("奈良の歴史", {"where": "kind=食"}, {"tea"}),
        ("奈良の歴史 -駐車場", {}, {"tea", "kiyomizu"}),
        ("奈良の歴史 「古い寺」", {}, {"kiyomizu"}),
        ("奈良の歴史 title:金閣", {}, {"kinkaku"}),
        ("「奈良の歴史」", {}, set()),
        ("奈良の歴史", {"related": False}, set()),
        ("奈良の歴史", {"offset": 10}, set()),
        ("金閣の歴史", {"limit": 1}, set()),
    ],
)
def test_related_documents_obey_the_rest_of_the_search(index, query, options, expected):
    assert set(ids(index.search(query, **options).related)) == expected


@pytest.mark.parametrize("sort", [None, "date", "-date"])
def test_weak_hits_come_last_in_any_order(index, sort):
    assert [(hit.id, hit.is_weak) for hit in index.search("京都", sort=sort).hits] == [
        ("kyoto", False),
        ("tokyo", True),
    ]


def test_min_weight_hides_weak_hits_and_counts_them(index):
    results = index.search("京都", min_weight=0.02)
    assert (results.total, results.hidden, results.related) == (1, 1, [])
