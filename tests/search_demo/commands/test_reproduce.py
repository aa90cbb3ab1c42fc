import json
import lzma

import numpy as np
import pytest
from command_line import run

from corpora import read_sample
from corpora.tasks import read_alignment
from search_demo.measuring import peers
from search_demo.measuring.experiments.figures import estimate, lead


def write_records(path, records):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(lzma.compress("\n".join(map(json.dumps, records)).encode()))


@pytest.fixture
def light_peers(monkeypatch):
    pytest.importorskip("sklearn")
    pytest.importorskip("matplotlib")
    monkeypatch.setattr(peers, "TERM_MAKERS", {"Bigrams": peers.TERM_MAKERS["Bigrams"]})


def test_table_1_goes_from_words_to_characters():
    rows = [row for row in run("reproduce", "table1", "--json").records if row["table"] == "東京都庁"]
    by_word = {row["word"]: row for row in rows}
    assert by_word["東京"]["θ=10"] > 0.99 and by_word["東"]["θ=0.01"] > 0.5
    assert by_word["京都"]["θ=0.5"] < 0.1
    assert sum(row["θ=0.1"] * len(row["word"]) for row in rows) == pytest.approx(4)


def test_intervals_agree_with_the_normal_approximation():
    hits = np.arange(1000) < 800
    assert estimate([hits]) == pytest.approx((80, 80 - 2.48, 80 + 2.48), abs=0.25)
    assert estimate([hits, np.zeros(10, bool)]) == pytest.approx((40, 40 - 1.24, 40 + 1.24), abs=0.15)
    assert lead([hits], [hits]) == (0, 0, 0) and lead([~hits], [hits]).value == pytest.approx(-60)


def test_the_measure_gives_the_same_figure_for_bigrams_on_dev(shared_corpora, light_peers):
    from morph_analyzer.sklearn.similarity import LabelledSet
    from search_demo.measuring.experiments import alignment, bags

    sets = [LabelledSet(read_alignment(shared_corpora, name, "dev")) for name in alignment.SETS]
    counts = [bags.peer_counters()["Bigrams"](each.sentences) for each in sets]
    for idf, expected in ((False, 88.8), (True, 91.4)):
        hits = [each.ranks(matrix, idf) == 1 for each, matrix in zip(sets, counts, strict=True)]
        assert estimate(hits).value == pytest.approx(expected, abs=0.05)


def test_alignment_runs_on_the_sets_at_hand(tmp_path, light_peers):
    texts = [document.text for document in read_sample()]
    examples = [{"summary": each.title, "candidates": texts, "gold": [at]} for at, each in enumerate(read_sample())]
    write_records(tmp_path / "tasks/alignment/matcha/dev.jsonl.xz", examples[:20])
    write_records(tmp_path / "tasks/alignment/matcha/test.jsonl.xz", examples[20:])
    outcome = run("reproduce", "alignment", "--corpora", tmp_path, "--plots", tmp_path / "plots", "--json")
    assert "lacks poliinfo-hard" in outcome.err
    extras, ours, *others = [row for row in outcome.records if "idf" in row["table"]]
    assert [row["our lead"]["value"] for row in others] == pytest.approx(
        [ours["matcha"] - row["matcha"] for row in others]
    )
    assert [row["with extra terms"]["value"] for row in others] == pytest.approx(
        [extras["accuracy"]["value"] - row["accuracy"]["value"] for row in others]
    )
    assert sorted(path.name for path in (tmp_path / "plots").iterdir()) == [
        "alignment-ranks.svg",
        "alignment-sweep.svg",
    ]


def test_table_2_scores_chance_on_noise_and_all_on_a_giveaway(tmp_path, light_peers):
    random = np.random.default_rng(0)
    labels = random.choice(["寺院", "鉄道"], 400).tolist()
    for name, clues in (("kyoto-wiki", labels), ("massive-ja", random.permutation(labels))):
        records = [{"text": f"{clue} {at}", "label": labels[at]} for at, clue in enumerate(clues)]
        write_records(tmp_path / f"tasks/classification/{name}.jsonl.xz", records)
    write_records(tmp_path / "tasks/raw/kyoto-wiki.jsonl.xz", [])
    rows = run("reproduce", "table2", "--corpora", tmp_path, "--plots", tmp_path, "--json").records
    assert len(rows) == 10 and all(row["kyoto 200"] > 95 and 35 < row["massive 200"] < 65 for row in rows)
    assert "200 texts" in (tmp_path / "classification-sweep.svg").read_text("utf-8")


def test_missing_data_says_how_to_get_it(tmp_path, light_peers):
    assert "corpora get kyoto-wiki" in run("reproduce", "table2", "--corpora", tmp_path).error
