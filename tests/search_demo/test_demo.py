"""What the demo's prose claims must hold for the shipped model."""

import subprocess
import sys

import pytest
from command_line import run

from search_demo.demo import mining, search, search_box


@pytest.fixture(scope="module")
def searcher():
    with search.sample_searcher() as searcher:
        yield searcher


@pytest.mark.parametrize("query", search.FINDS_MORE)
def test_the_lattice_finds_a_document_that_the_best_path_misses(searcher, query):
    rows = search.compare(searcher, query)
    assert all(row.score and row.context[slice(*row.mark)] == query for row in rows)
    assert any(not row.on_best_path for row in rows)


@pytest.mark.parametrize(("query", "accidents"), [("京都", ["東京都"]), ("パン", ["パンダ", "チンパンジー"])])
def test_accidents_sink_that_substring_search_ranks_among_real_matches(searcher, query, accidents):
    assert query in search.SINKS_ACCIDENTS
    rows = search.compare(searcher, query)
    accidental = [row for row in rows if any(word in row.context for word in accidents)]
    real = [row for row in rows if row.on_best_path]
    assert max(row.score or 0 for row in accidental) < min(row.score for row in real) / 4
    assert min(row.substring_rank for row in accidental) < max(row.substring_rank for row in real)


@pytest.mark.parametrize("query", search.OTHER_SPELLINGS)
def test_only_the_lattice_finds_another_spelling(searcher, query):
    [row] = search.compare(searcher, query)
    assert row.score and not row.on_best_path and not row.substring_rank


def test_the_search_box_answers_each_kind_of_query(capsys):
    search_box.show_search_box()
    unspaced, question, romaji, accident = capsys.readouterr().out.split("\n> ")[1:]
    assert "hit      京都の紅葉" in unspaced and "missing: 紅葉" in unspaced
    assert "成田空港から都心へ" in question.splitlines()[1]
    assert "did you mean 空港" in romaji
    assert "weak matches hidden" in accident and "パンダ" not in accident


def test_the_tour_needs_no_extra():
    extras = ["sklearn", "scipy", "matplotlib", "flask", "django", "distributed", "fugashi", "sudachipy", "unidic_lite"]
    script = (
        f"import sys; sys.modules.update(dict.fromkeys({extras})); import search_demo.cli as c; exit(c.main(['demo']))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert all(f"query: {query}" in done.stdout for query in search.FINDS_MORE + search.SINKS_ACCIDENTS)
    assert 'pip install ".[ml]"' in " ".join(done.stdout.split())


def test_only_expected_counts_align_the_abbreviation(capsys):
    pytest.importorskip("sklearn")
    mining.show_mining()
    best_path, expected_counts = (line for line in capsys.readouterr().out.splitlines() if "関空は" in line)
    assert "関西国際空港" in expected_counts and "関西国際空港" not in best_path


def test_any_query_of_ones_own():
    outcome = run("demo", "の", "NOT NOT 寺", "", '"((', "[/b]\x1b", "選手 練習")
    assert outcome.status == 0 and "Nothing in the sample matches [/b]␛" in outcome.out
    assert "query: 選手 練習" in outcome.out and " more\n" in outcome.out
