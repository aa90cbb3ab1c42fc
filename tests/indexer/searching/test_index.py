import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from collections_on_disk import ranking, sample_records, save
from whoosh.index import open_dir

from indexer import Document, Index, delete_documents, update_index
from morph_analyzer.errors import InputError
from morph_analyzer.whoosh import AnyWords, LatticeParser, snippet

ROWS = [
    {"id": "a", "title": "金閣寺", "text": "京都の寺です。", "料金": "1,200", "日付": "2024/4/1", "tags": ["寺", "庭"]},
    {
        "id": "b",
        "title": "銀閣寺",
        "text": "京都で金閣寺と並ぶ寺。",
        "料金": "５００円",
        "日付": "令和6年10月3日",
        "tags": ["寺"],
    },
    {"id": "c", "title": "京都駅", "text": "大きな駅。", "料金": 0, "日付": "2023-12-31T23:00:00Z", "type": "駅"},
    {"id": "d", "title": "都庁", "text": "高橋さんと新宿へ。", "料金": "無料", "code": "007", "open": True},
    {"id": "e", "title": "Tower", "text": "京都タワーの展望室。", "code": "7", "opened": "01/02/1964"},
]


@pytest.fixture(scope="module")
def index(tmp_path_factory, new_place):
    """In two segments, with a deleted document."""
    root, place = tmp_path_factory.mktemp("searching"), new_place()
    update_index(place, save(root / "a.jsonl", [{"id": "gone", "text": "京都", "tags": ["消"]}, *ROWS[:2]]))
    update_index(place, save(root / "b.json", ROWS[2:]))
    delete_documents(place, "gone")
    with Index(place) as opened:
        yield opened


def ids(index, query="", **options):
    return "".join(hit.id for hit in index.search(query, **options).hits)


def test_each_word_may_be_in_the_title_or_the_text(index):
    assert ids(index, "金閣寺") == "ab"
    assert ids(index, "銀閣寺 京都") == "b"
    assert ids(index, "京都 -寺 -tower") == "c"
    assert ids(index, "タイトル:京都") == "c"
    assert ids(index, "id:d") == "d"
    assert ids(index, "京都の展望室はどこ") == "e"
    assert ids(index, "京都の展望室はどこ", any_word=True)[0] == "e"
    assert ids(index, "path:jsonl") == "ab"
    assert ids(index, "card:a OR card:*") == ""
    assert ids(index, "") == ids(index, " ", any_word=True) == ""


def test_pages_make_up_the_whole(index):
    whole = index.search("京都", limit=None)
    pages = [index.search("京都", limit=3, offset=offset) for offset in (0, 3, 6)]
    assert [hit for page in pages for hit in page.hits] == whole.hits
    assert {page.total for page in pages} == {4}
    assert [hit.score for hit in whole.hits] == sorted((hit.score for hit in whole.hits), reverse=True)


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        (["料金>=500"], "ab"),
        (["料金＜１０００"], "bc"),
        (["料金=1200"], "a"),
        (["料金=無料"], "d"),
        (["料金="], "e"),
        (["料金!="], "abcd"),
        (["日付=2024"], "ab"),
        (["日付<=2024-04"], "ac"),
        (["日付>2024年4月"], "b"),
        (["日付>=2023-12-31", "日付<2024-10"], "ac"),
        (["tags=庭"], "a"),
        (["tags!=庭"], "bcde"),
        (["tags=庭", "TAGS=寺"], "ab"),
        (["tags=なし"], ""),
        (["tags=消"], ""),
        (["code=007"], "d"),
        ([("open", "=", True)], "d"),
        (["type=JSONL"], "ab"),
        (["type=駅", "file_type=json"], "c"),
        (["料金^=1,"], "a"),
    ],
)
def test_filters(index, where, expected):
    assert ids(index, where=where) == expected
    assert set(ids(index, "京都", where=where)) == set(expected) - {"d"}


def test_sorting_reads_numbers_and_dates_and_puts_the_missing_last(index):
    assert ids(index, sort="料金") == "cbade"
    assert ids(index, sort="日付") == "cabde"
    assert ids(index, sort="-日付") == "bacde"
    assert ids(index, "京都", sort="-日付", limit=2, offset=1) == "ac"


def test_counts_are_of_all_hits(index):
    counts = index.search("京都", limit=1, count=["tags", "type"]).counts
    assert counts == {"tags": [("寺", 2), ("庭", 1)], "type": [("jsonl", 2), ("json", 1), ("駅", 1)]}
    assert index.columns()["tags"] == 2


def test_a_hit_marks_what_matched(index):
    hit = index.search("金閣寺 銀閣").hits[0]
    assert [hit.snippet[start:end] for start, end in hit.marks] == ["金閣寺"]
    assert hit.title_marks == ((0, 2),)
    assert index.document("b") == Document("b", "銀閣寺", ROWS[1]["text"], hit.columns)
    assert (index.marks("京都 駅", "c"), index.marks("京都", "c", field="title")) == (((3, 4),), ((0, 2),))
    assert index.document("gone") is index.document("\ud800") is None


@pytest.mark.parametrize(
    ("query", "any_word"), [("京都 寺 -駅", False), ("(金閣寺 OR 駅)^2", False), ("京都の寺", True)]
)
def test_the_reasons_add_up_to_the_score(index, query, any_word):
    hits = index.search(query, any_word=any_word, explain=True).hits
    assert hits
    for hit in hits:
        assert sum(reason.score for reason in hit.explanation) == pytest.approx(hit.score)
        assert index.explain(query, hit.id, any_word=any_word) == hit.explanation


def test_a_reason_names_the_spelling_that_matched(index):
    ((word,),) = (reason.words for reason in index.explain("髙橋", "d"))
    assert (word.text, word.word, word.kind, word.count) == ("高橋", "髙橋", "kanji", 1) and 0 < word.weight <= 1


def test_completion_draws_on_titles_too(index):
    assert "京都" in index.complete("きょう") and "Tower" in index.complete("To")


@pytest.mark.parametrize(
    ("query", "options", "message"),
    [
        ("京都", {"where": ["分類=寺"]}, "no column '分類'; choose from path, type, date, 料金"),
        ("京都", {"sort": "-分類"}, "no column"),
        ("京都", {"where": ["寺"]}, "not a condition"),
        ("京都", {"where": ["料金>1"] * 101}, "over 100"),
        ("京都", {"where": ["日付>=先月"]}, "cannot be compared with 日付; give a value like '2024/4/1'"),
        ("京都", {"sort": "opened"}, "year first"),
        ("京都", {"limit": -1}, "limit"),
        ("京" * 100_000, {}, "shorten"),
        ("京" * 100_000, {"any_word": True}, "shorten"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_mistakes_are_named(index, query, options, message):
    with pytest.raises(InputError, match=message):
        index.search(query, **options)


@pytest.mark.folder_only("it opens the folder with Whoosh")
def test_marks_read_from_the_index_equal_those_found_by_analysing_the_text(docs, folder, small_batches):
    update_index(folder, save(docs / "a.jsonl", [*sample_records(), {"id": "wide", "text": "㍿ｶﾞｽ ＡＢＣ京都"}]))
    index, schema = Index(folder), open_dir(folder).schema
    for query, any_word in [("京都", False), ("「して」 OR さーば OR ガ* OR abc", False), ("雨の日の猫", True)]:
        hits = index.search(query, any_word=any_word, limit=None).hits
        assert len(hits) > 3
        sought = AnyWords("text", query) if any_word else LatticeParser("text", schema).parse(query)
        for hit in hits:
            arguments = index.document(hit.id).text, sought, schema, "text"
            assert (hit.snippet, hit.marks) == snippet(*arguments)
            assert index.marks(query, hit.id, any_word=any_word) == snippet(*arguments, None).marks


def test_threads_get_what_one_gets(docs, folder, small_batches):
    update_index(folder, save(docs / "a.jsonl", sample_records()))
    queries = [record["title"] for record in sample_records(24)]
    expected = [Index(folder).search(query, any_word=True, limit=3) for query in queries]
    with Index(folder) as shared, ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda query: shared.search(query, any_word=True, limit=3), queries)) == expected


@pytest.mark.folder_only("it removes the folder")
def test_an_index_made_anew_in_the_same_place_is_seen(docs, folder):
    update_index(folder, save(docs / "a.jsonl", ROWS[:1]))
    with Index(folder) as index:
        shutil.rmtree(folder)
        with pytest.raises(InputError, match="no index"):
            index.search("京都")
        update_index(folder, save(docs / "a.jsonl", ROWS[1:2]))
        assert [id_ for id_, _ in ranking(index, "京都")] == ["b"]
