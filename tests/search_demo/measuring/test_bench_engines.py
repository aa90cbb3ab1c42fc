import re
import sys

import pytest
from command_line import run

from corpora import Document, read_sample
from morph_analyzer.extras import MissingExtra
from search_demo.measuring.benchmarks import OURS, rows
from search_demo.measuring.benchmarks._engines import ENGINES
from search_demo.measuring.benchmarks._queries import draw_keywords

DOCUMENTS = [
    Document("0", "金閣寺", "京都にある寺だ。", ""),
    Document("1", "空港", '成田空港から京都へ行く。\n"引用"と\\も書く。', ""),
    Document("2", "町", "空港は成田にない。", ""),
    Document("3", "猫", "魚が好き。", ""),
]


def figures(*arguments):
    outcome = run("bench", *arguments, "--json")
    return {(record["work"], record["system"]): record["value"] for record in outcome.records}, outcome.err


@pytest.mark.parametrize("name", ENGINES)
def test_every_engine_counts_the_same_hits(name, tmp_path):
    try:
        engine = ENGINES[name]()
    except MissingExtra as error:
        pytest.skip(str(error))
    assert engine.index(tmp_path / "index", DOCUMENTS) > 0
    assert engine.answer(tmp_path / "index", ["京都", "金閣寺", "大阪"]).totals == [2, 1, 0]
    assert engine.answer(tmp_path / "index", ["京都、魚", '"大阪\\'], any_word=True).totals == [3, 0]


def test_a_missing_engine_is_named_and_skipped(monkeypatch):
    monkeypatch.setitem(sys.modules, "tantivy", None)
    monkeypatch.setenv("PATH", "")
    found, messages = figures("engines", "--scale", 0.00002)
    assert "skipped: tantivy" in messages and "skipped: Groonga" in messages
    assert {system for _, system in found} == {OURS}
    assert all(found[work, OURS] > 0 for work in ("index", "size", "keyword", "question"))
    assert found["questions without a hit", OURS] == 0


def test_keywords_are_distinct_whole_runs():
    assert sorted(draw_keywords([Document("", "", "京都の京都国際会館でパンとコーヒーを猫と", "")])) == [
        "コーヒー",
        "京都",
    ]
    keywords = draw_keywords(read_sample(), 50)
    assert len(set(keywords)) == 50 and all(re.fullmatch("[一-鿿]{2,4}|[ァ-ー]{3,}", each) for each in keywords)


def test_the_rows_section_searches_what_was_just_committed(monkeypatch):
    monkeypatch.setattr(rows, "COMMITS", 2)
    found, _ = figures("rows", "--scale", 0.0002)
    assert found["committed rows that the search found", OURS] == 2
    assert found["search 200 rows", "warm"] > 0 and found["search 200 rows", "after a commit"] > 0


def test_ten_times_the_collection_has_ten_times_the_hits():
    found, _ = figures("growth", "--scale", 0.00002)
    small, large = (value for (work, _), value in found.items() if "mean hits" in work)
    assert small >= 1 and large == pytest.approx(10 * small)


@pytest.mark.parametrize("section", ["writer", "cold"])
def test_the_sections_on_a_users_own_index_run(section):
    found, _ = figures(section, "--scale", 0.00002)
    assert "LatticeField, LatticeWriter" in {system for _, system in found} and min(found.values()) > 0
