import sys

import pytest
from command_line import run

from corpora import read_sample
from search_demo.measuring import peers
from search_demo.measuring.benchmarks import OURS, Measurement, Workload, analysis


def test_the_advantage_is_above_one_when_we_are_ahead(monkeypatch):
    figures = [
        Measurement("rate", OURS, 6, "a second"),
        Measurement("size", OURS, 6, "bytes", higher_is_better=False),
        Measurement("rate", "peer", 2, "a second"),
        Measurement("size", "peer", 3, "bytes", higher_is_better=False),
    ]
    monkeypatch.setattr(analysis, "run", lambda workload: figures)
    assert [record["advantage"] for record in run("bench", "analysis", "--json").records] == [None, None, 3, 0.5]
    assert "3.00×" in run("bench", "analysis").out


def test_the_analysis_section_runs_and_names_a_missing_peer(monkeypatch):
    monkeypatch.setitem(sys.modules, "janome.tokenizer", None)
    monkeypatch.setitem(peers.SPLITTERS, "Vibrato", lambda: list)  # Its dictionary takes seconds to compile.
    outcome = run("bench", "analysis", "--scale", 0.002, "--json")
    assert "skipped: Janome" in outcome.err
    assert all(record["value"] > 0 and record["system"] != "Janome" for record in outcome.records)
    works = {record["work"] for record in outcome.records}
    assert {"split", "start-up and a first sentence", "marginals, one line of 4,000, katakana"} <= works


def test_a_short_source_is_repeated_under_new_ids(tmp_path):
    (tmp_path / "text").write_text("猫が走る\n\nいぬも\n", "cp932")
    documents = Workload(text=tmp_path / "text", scale=0.5).documents(20)
    assert [(each.id, each.text) for each in documents] == [("0", "猫が走る"), ("1", "いぬも"), ("2", "猫が走る")]
    assert Workload().lines(1) == [read_sample()[0].text]


def test_the_corpora_give_their_raw_text_by_the_line(shared_corpora):
    lines = Workload(shared_corpora).lines(5000)
    assert sum(map(len, lines)) > 4500 and not any("\n" in line for line in lines)


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (["speed"], "no section 'speed'; choose from analysis"),
        (["--scale", "nan"], "give a number above 0"),
        (["--corpora", "."], "cannot read tasks/raw/kyoto-wiki"),
        (["--text", "empty.txt"], "holds no text"),
    ],
)
def test_mistakes(arguments, problem, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty.txt").write_text("\n")
    assert problem in run("bench", *arguments).error
