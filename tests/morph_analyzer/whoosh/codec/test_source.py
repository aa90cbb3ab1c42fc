"""A searcher takes over what earlier ones have found. The oracle is a searcher of a copy, which has none before it."""

import gc
import random
import weakref

import pytest
from small_index import build, scores
from whoosh.fields import ID, Schema
from whoosh.filedb.filestore import RamStorage

from corpora import read_sample
from morph_analyzer.whoosh import AllWords, AnyWords, ExactPhrase, Keyword, LatticeField, LatticeWriter
from morph_analyzer.whoosh.codec import source
from morph_analyzer.whoosh.codec.source import IndexSource, index_source

TEXTS = [document.text[:60] for document in read_sample()]
QUERIES = [
    Keyword("body", "京都"),
    ExactPhrase("body", "の"),
    AllWords("body", "東京の会社"),
    AnyWords("body", "京都で引っ越したのは何年ですか"),
]


def copy_of(index):
    storage = RamStorage()
    storage.files.update(index.storage.files)
    return storage.open_index()


@pytest.fixture(autouse=True)
def short_lists_are_kept(monkeypatch):
    monkeypatch.setattr(source, "_SHORTEST_KEPT_LIST", 0)


@pytest.mark.parametrize("seed", range(3))
def test_answers_stay_exact_through_additions_deletions_and_merges(seed):
    chance = random.Random(seed)
    index = RamStorage().create_index(Schema(id=ID(unique=True), body=LatticeField()))
    waiting = []
    for _ in range(16):
        writer = chance.choice([LatticeWriter, LatticeWriter, type(index).writer])(index)
        for id_ in chance.sample(range(chance.choice([30, 3000])), chance.randrange(6)):
            body = {"body": chance.choice(TEXTS)} if chance.random() < 0.8 else {}
            writer.update_document(id=str(id_), **body)
        writer.delete_by_term("id", str(chance.randrange(30, 40) - chance.choice([0, 30])))
        writer.commit(merge=False, optimize=chance.random() < 0.15)
        # Some searchers are first used when their commit is no longer the newest.
        waiting.append((index.searcher(), copy_of(index)))
        while waiting and chance.random() < 0.7:
            searcher, copy = waiting.pop(chance.randrange(len(waiting)))
            with searcher:
                for query in chance.sample(QUERIES, 3):
                    assert dict(searcher.search(query, limit=None).items()) == scores(copy, query)


def test_after_a_commit_only_its_segment_is_read(monkeypatch):
    index, read_from, read_near = build(TEXTS), set(), IndexSource.read_near

    def spy(self, *arguments):
        read_from.update(segment.extent.start for segment in self._segments)
        return read_near(self, *arguments)

    before = scores(index, QUERIES[0])
    monkeypatch.setattr(IndexSource, "read_near", spy)
    assert scores(index, QUERIES[0]) == before and not read_from
    writer = index.writer()
    writer.add_document(body="京都")
    writer.commit(merge=False)
    assert scores(index, QUERIES[0]).keys() == {*before, len(TEXTS)}
    assert read_from == {len(TEXTS)}


def test_an_index_made_anew_with_the_same_segment_names_is_another():
    storage, state, found = RamStorage(), random.getstate(), []
    for text in "京都", "奈良":
        random.seed(0)
        storage.clean()
        index = storage.create_index(Schema(body=LatticeField()))
        with index.writer() as writer:
            writer.add_document(body=text)
        found.append(list(scores(index, QUERIES[0])))
    random.setstate(state)
    assert found == [[0], []]


def test_other_options_find_other_lists():
    index = build(["高等学校"], synonyms=[["学園", "高等学校"]])
    assert scores(index, Keyword("body", "学園"))
    assert not scores(index.storage.open_index(schema=Schema(body=LatticeField())), Keyword("body", "学園"))


def test_the_cache_goes_with_the_index():
    index = build(TEXTS)
    with index.searcher() as searcher:
        searcher.search(QUERIES[3])
        cache = weakref.ref(index_source(searcher, "body")._cache)
    del index, searcher
    gc.collect()
    assert cache() is None


def test_a_segment_without_the_field_may_give_way_to_one_with_it():
    index = RamStorage().create_index(Schema(id=ID(unique=True), body=LatticeField()))
    for documents in [{"id": "a", "body": "京都"}], [{"id": "b"}, {"id": "c"}], [{"id": "d", "body": "京都の寺"}]:
        with LatticeWriter(index) as writer:
            if documents[0]["id"] == "d":
                writer.delete_by_term("id", "b"), writer.delete_by_term("id", "c")
            for document in documents:
                writer.add_document(**document)
        assert scores(index, QUERIES[0]) == scores(copy_of(index), QUERIES[0])
    assert len(scores(index, QUERIES[0])) == 2
