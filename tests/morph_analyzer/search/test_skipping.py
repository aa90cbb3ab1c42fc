"""Format 2 starts a join from its rarest part and skips. The oracle is format 1, whose lists are read whole."""

import random

import pytest
from small_index import build, scores
from whoosh.fields import Schema
from whoosh.filedb.filestore import RamStorage

from corpora import read_sample
from morph_analyzer.search.postings import source
from morph_analyzer.search.spelling import graph
from morph_analyzer.whoosh import AllWords, AnyWords, ExactPhrase, Keyword, LatticeField, LatticeWriter, WordPrefix

SENTENCES = [part for document in read_sample() for part in document.text.split("。") if len(part) > 8]
TEXTS = [*SENTENCES, "請 求 書 を 送 る", "黄昏（たそがれ）の約束", "とうきょうだいがくの髙橋"]


@pytest.fixture(scope="module")
def indexes():
    ours = RamStorage().create_index(Schema(body=LatticeField()))
    for share in (TEXTS[:300], TEXTS[300:]):
        writer = LatticeWriter(ours)
        for text in share:
            writer.add_document(body=text)
        writer.commit(merge=False)
    return ours, build(TEXTS)


@pytest.mark.parametrize("kind", [Keyword, ExactPhrase, WordPrefix, AllWords, AnyWords])
def test_skipping_changes_no_hit_and_no_score(indexes, kind, monkeypatch):
    # With this, even so small an index is skipped through.
    monkeypatch.setattr(graph, "_LONG_LIST", 1)
    draw = random.Random(kind.__name__)
    typed = [text[(at := draw.randrange(6)) : at + draw.randint(2, 7)] for text in draw.sample(SENTENCES, 40)]
    hits = 0
    for text in [*typed, "請求書", "黄昏の約束", "東京大学の高橋"]:
        skipping = scores(indexes[0], kind("body", text))
        with monkeypatch.context() as without_windows:
            without_windows.setattr(source.Source, "near", lambda self, *window: self)
            whole = scores(indexes[1], kind("body", text))
        assert skipping == pytest.approx(whole, rel=1e-9), text
        hits += len(skipping)
    assert hits > 40


@pytest.mark.parametrize("most_bytes", [0, 1 << 30])
def test_a_reading_in_brackets_is_skipped_however_many_brackets_there_are(monkeypatch, most_bytes):
    monkeypatch.setattr("morph_analyzer.search.spelling.interruptions._MOST_CACHED_BRACKET_BYTES", most_bytes)
    texts = [f"黄昏({'た' * size})の約束" for size in (1, 4, 15, 30)] + ["黄昏(夕方)と(あの)約束"]
    index = RamStorage().create_index(Schema(body=LatticeField()))
    with LatticeWriter(index) as writer:
        for text in texts:
            writer.add_document(body=text)
    with index.searcher() as searcher:
        assert sorted(searcher.docs_for_query(Keyword("body", "黄昏の約束"))) == [0, 1, 2]


@pytest.mark.parametrize("typed", ["予算・2023年度", "開業(2023年)", "2019年~2023年"])
def test_a_step_of_two_parts_reads_each_in_its_own_place(typed):
    assert list(scores(build([typed.replace("2023", "令和5")]), Keyword("body", typed))) == [0]
