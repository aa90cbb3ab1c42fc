import lzma

import numpy as np
import pytest
from command_line import run
from toy_corpus import as_conllu

from corpora import Sentence, read_sample
from morph_analyzer import Analyzer
from morph_analyzer.lexicon.trie import build_trie
from morph_analyzer.shift_reduce.search import ONLY_REDUCE, ONLY_SHIFT
from search_demo.measuring.experiments.generators import bootstrap
from search_demo.measuring.experiments.shift_reduce import filter_decisions


@pytest.fixture(scope="module")
def corpora(tmp_path_factory):
    """The sample as the default analyzer divides it, in place of GSD."""
    folder = tmp_path_factory.mktemp("corpora")
    sentences = []
    for text in ["アイデンティティーを失う。"] * 12 + [each.text.split("。")[0] for each in read_sample()[:24]]:
        words = Analyzer().tokenize(text)
        sentences.append(Sentence(text, [word.surface for word in words], [word.pos for word in words], [], []))
    (gsd := folder / "annotated" / "ud-japanese-gsd").mkdir(parents=True)
    for split, part in {"train": sentences, "dev": sentences[-4:], "test": sentences[:20]}.items():
        (gsd / f"{split}.conllu.xz").write_bytes(lzma.compress(as_conllu(part).encode()))
    return folder


def test_the_bootstrap_agrees_with_the_chance_of_missing_every_sentence_that_differs():
    best = np.full((200, 2), 20)
    worse = [best - np.outer(np.arange(200) < differing, [2, 0]) for differing in (1, 2, 20)]
    assert bootstrap([*worse, best]) == pytest.approx([np.exp(-1), np.exp(-2), 0, 1], abs=0.04)


def test_table_4(corpora, tmp_path):
    pytest.importorskip("matplotlib")
    rows = run("reproduce", "table4", "--corpora", corpora, "--plots", tmp_path, "--json").records
    five, ten, twenty, pipeline, shipped = rows
    assert pipeline["candidates"] < five["candidates"] < ten["candidates"] < twenty["candidates"]
    assert (five["worse"], shipped["worse"], shipped["F1"]) == ("†", "", 100)
    assert "pruning, K = 20" in (tmp_path / "lattice-coverage.svg").read_text("utf-8")
    assert "candidate words" in (tmp_path / "lattice-candidates.svg").read_text("utf-8")


def test_the_filters_decisions_are_counted():
    bigrams = build_trie({"京都": ONLY_SHIFT, "都に": ONLY_REDUCE, "a住": ONLY_REDUCE})
    sentences = [
        Sentence("東京都に", ["東京", "都", "に"], [], [], []),
        Sentence("京都にＡ 住", ["京都にＡ", "住"], [], [], []),
    ]
    rows = filter_decisions(bigrams, sentences)
    assert [(row["places"], row["wrong"]) for row in rows] == [(2, 1), (2, 1), (2, 0)]


def test_shift_reduce(corpora):
    *decisions, filtered, unfiltered, _, _ = run("reproduce", "shift-reduce", "--corpora", corpora, "--json").records
    assert sum(row["%"] for row in decisions) == pytest.approx(100)
    assert filtered["candidates"] < unfiltered["candidates"] / 2


def test_a_model_needs_a_corpus_with_its_tags(corpora):
    assert "no corpus with the tags" in run("reproduce", "table4", "--corpora", corpora, "--model", "zh").error
