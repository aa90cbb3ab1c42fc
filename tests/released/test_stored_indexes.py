"""Every kind of index that the first release wrote still opens whole, searches, and takes more documents."""

import subprocess
import sys
import warnings
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZipFile

import pytest
from whoosh.index import open_dir
from whoosh.qparser import QueryParser

from indexer import Index, check_index, delete_documents, optimize_index, rebuild_index, update_index
from morph_analyzer.whoosh import AnyWords, LatticeParser, OutdatedIndexWarning, complete

HERE = Path(__file__).parent
NOTES = {f"note-{number}" for number in range(130)}
WORDS = {"成田": {"airport"}, "寺": {"temple"}, "猫": NOTES, "ほげぴよ亭": {"server"}, "大阪": set()}
SPELLINGS = {
    "飛行場": {"airport"},
    "行く": {"airport"},
    "なりた": {"airport"},
    '"空港から"': {"airport"},
    "高橋 25": {"temple"},
    "サーバ 引越す": {"server"},
    "ほげぴよてい": {"server"},
    "ブラ*": {"coffee"},
    "black": {"coffee"},
    "寺 こと": {"temple"},  # こと is a stop word.
}
WHOOSH_INDEXES = {
    "field-index": WORDS | SPELLINGS,
    "analyzer-index": WORDS | {'"成田空港"': {"airport"}},
    "trained-model-index": {
        query: (WORDS | SPELLINGS)[query] for query in ("猫", "飛行場", "ほげぴよてい", '"空港から"')
    },
}

pytestmark = pytest.mark.filterwarnings("ignore::morph_analyzer.whoosh.OutdatedIndexWarning")


def assert_whole(folder, documents):
    with open_dir(folder).searcher() as searcher:
        assert {each["id"]: each for each in searcher.documents()} == documents
        for parser in QueryParser("text", searcher.schema), LatticeParser("text", searcher.schema):
            for query, expected in WHOOSH_INDEXES[folder].items():
                assert {hit["id"] for hit in searcher.search(parser.parse(query), limit=None)} == expected, query
            assert [hit["id"] for hit in searcher.search(parser.parse("year:[1300 TO 1950]"))] == ["temple"]


@pytest.mark.parametrize("folder", WHOOSH_INDEXES)
def test_a_whoosh_index_is_whole_before_and_after_it_is_changed_and_merged(documents, folder):
    assert_whole(folder, documents)
    documents["new"] = {"id": "new", "title": "奈良", "text": "奈良の鹿", "year": 2025}
    with open_dir(folder).writer() as writer:
        writer.add_document(**documents["new"])
        writer.update_document(**documents["server"])
    assert_whole(folder, documents)
    open_dir(folder).optimize()
    assert_whole(folder, documents)


def test_the_field_still_ranks_highlights_and_completes(stored):
    with open_dir("field-index").searcher() as searcher:
        parser = LatticeParser("text", searcher.schema)
        assert {hit["id"] for hit in searcher.search(parser.parse("京都"), limit=2)} == {"airport", "temple"}
        (hit,) = searcher.search(parser.parse("サーバ"))
        assert '<b class="match term0">サーバー</b>' in hit.highlights("text")
        assert searcher.search(AnyWords("text", "成田の空港はどこ"))[0]["id"] == "airport"
        assert "空港" in complete(searcher, "text", "くうこ")
        assert "成田" in dict(searcher.vector_as("weight", searcher.document_number(id="airport"), "text"))


def test_a_trained_model_keeps_its_fingerprint_so_its_index_is_not_outdated(stored):
    assert not open_dir("trained-model-index").schema["text"].is_outdated


def assert_indexer_folder_is_whole(documents):
    assert check_index("indexer-index") == []
    with Index("indexer-index") as index:
        assert index.info().documents == len(documents) and index.document("deleted") is None
        for name, expected in documents.items():
            found = index.document(name)
            assert (found.title, found.text) == (expected["title"], expected["text"])
            assert int(found.columns["year"]) == expected["year"]
        for query, expected in (WORDS | SPELLINGS | {"title:lin*": {"server"}}).items():
            assert {hit.id for hit in index.search(query, limit=200).hits} == expected, query
        assert [hit.id for hit in index.search("", where=["year<2000"], sort="year").hits] == ["temple", "airport"]
        assert index.marks("飛行場", "airport") == ((2, 4),)


def test_the_indexers_folder_is_whole_through_all_its_upkeep(documents):
    assert_indexer_folder_is_whole(documents)
    Path("new.jsonl").write_text('{"id": "new", "title": "奈良", "text": "奈良の鹿", "year": 2025}', "utf-8")
    assert update_index("indexer-index", ["new.jsonl"]).added == 1
    assert_indexer_folder_is_whole(documents | {"new": {"title": "奈良", "text": "奈良の鹿", "year": 2025}})
    assert delete_documents("indexer-index", ["new"]) == 1
    optimize_index("indexer-index")
    assert_indexer_folder_is_whole(documents)
    assert rebuild_index("indexer-index") == len(documents)
    with warnings.catch_warnings():
        warnings.simplefilter("error", OutdatedIndexWarning)
        assert_indexer_folder_is_whole(documents)


def test_whoosh_itself_still_opens_the_indexers_folder(stored):
    with open_dir("indexer-index").searcher() as searcher:
        assert [hit["id"] for hit in searcher.search(QueryParser("text", searcher.schema).parse("成田"))] == ["airport"]


@pytest.mark.skipif(not find_spec("haystack"), reason="needs django-haystack")
def test_the_haystack_index_searches_and_takes_documents(stored):
    command = [sys.executable, HERE / "haystack_site.py", "check", "haystack-index"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("OutdatedIndexWarning") <= 1


@pytest.fixture
def first_format(tmp_path):
    """Three documents in a LatticeField "body", with every option that is stored, and a TEXT field "plain"."""
    with ZipFile(HERE / "stored" / "field-format-1.zip") as archive:
        archive.extractall(tmp_path)
    return open_dir(tmp_path)


def document_numbers(index, query):
    with index.searcher() as searcher:
        parsed = QueryParser("body", index.schema).parse(query) if isinstance(query, str) else query
        return [hit.docnum for hit in searcher.search(parsed)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("京都", [0]),
        ('"京都の寺"', [0]),
        ("てら", [0]),
        ("見る", [0]),
        ("25条", [1]),
        ("申し込み", [1]),
        ("高校", [1]),
        ("エムアイシックス", [2]),
        ("猫 の", [2]),
        ("plain:子猫", [2]),
        (AnyWords("body", "京都の寺はどこ"), [0]),
    ],
)
def test_the_first_format_still_searches(first_format, query, expected):
    assert document_numbers(first_format, query) == expected


def test_the_first_format_still_takes_documents(first_format):
    writer = first_format.writer()
    writer.add_document(body="奈良の寺", plain="奈良の寺")
    writer.commit(optimize=True)
    assert len(document_numbers(first_format, "寺")) == 2
