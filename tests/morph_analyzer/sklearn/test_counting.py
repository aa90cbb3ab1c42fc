"""The compiled counts against a sum over every path of the lattice."""

import math
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

pytest.importorskip("sklearn")

from morph_analyzer import Analyzer
from morph_analyzer.engine import load_engine
from morph_analyzer.sklearn import ExpectedCountVectorizer
from morph_analyzer.sklearn.terms import Terms
from morph_analyzer.text.folding import fold


def counts_of(text, **options):
    terms, (matrix,) = ExpectedCountVectorizer(**options)._sweep([text], [options["theta"]])
    return dict(zip(terms.select(matrix.indices).spell(), matrix.data, strict=True))


def all_paths(text, theta):
    """Each path through the whole text, as its probability and its (start, end, entry, tag) words."""
    engine = load_engine()

    def walk(lattice, last):
        """Edge -1 is both ends of the lattice."""
        for before, edge, step in lattice.transitions.tolist():
            if before == last and edge == -1:
                yield step, ()
            elif before == last:
                word = lattice.words[["start", "end", "entry", "tag"]][edge].item()
                for score, rest in walk(lattice, edge):
                    yield step + int(lattice.edges["score"][edge]) + score, (word, *rest)

    with engine.worker() as worker:
        chunks = [list(walk(lattice, -1)) for lattice in worker.lattices(text, True)]
    paths = [(sum(score for score, _ in parts), sum((words for _, words in parts), ())) for parts in product(*chunks)]
    scores = np.array([score for score, _ in paths]) * theta * engine.model.calibration
    weights = np.exp(scores - scores.max())
    return zip(weights / weights.sum(), (words for _, words in paths), strict=True)


def brute_force(text, theta, content_only, lemmas, floor, power, stop_words, pos):
    engine, folded = load_engine(), fold(text)
    occurrences = Counter()
    for probability, path in all_paths(text, theta):
        terms = [engine.describe(entry, folded[a:b]).lemma if lemmas else folded[a:b] for a, b, entry, _ in path]
        kept = [
            at
            for at, (*_, tag) in enumerate(path)
            if terms[at] not in (stop_words or ()) and (not pos or engine.tags[tag][0] in pos)
        ]
        terms, path = [terms[at] for at in kept], [path[at] for at in kept]
        wanted = [not content_only or engine.model.content_tags[tag] for *_, tag in path]
        for at, word in enumerate(path):
            if wanted[at]:
                occurrences[terms[at], word[:2]] += probability
            if at and (wanted[at - 1] or wanted[at]):
                occurrences[f"{terms[at - 1]} {terms[at]}", path[at - 1][:2], word[:2]] += probability
    counts = Counter()
    for (term, *_), probability in occurrences.items():
        if probability >= floor:
            counts[term] += probability**power
    return counts


@settings(max_examples=120)
@given(
    text=st.sampled_from(["東京都庁に", "本部長の本", "行った。猫", "ももももも", "㍿ はＡ", "あるいた"])
    | st.text("東京都本部のにいたっパン。 a1", max_size=5),
    theta=st.sampled_from([0.0, 0.03, 0.3, 1.0]),
    content_only=st.booleans(),
    lemmas=st.booleans(),
    floor=st.sampled_from([0.0, 0.0123]),
    power=st.sampled_from([1.0, 0.5, 0.3]),
)
def test_words_and_pairs_equal_brute_force(text, **options):
    options |= {"stop_words": None, "pos": None}
    assert counts_of(text, ngram_range=(1, 2), **options) == pytest.approx(brute_force(text, **options), rel=1e-6)


@settings(max_examples=80)
@given(
    text=st.sampled_from(["東京都庁に", "本の の本", "行った。猫", "本 。 本"])
    | st.text("都本部のにい。 a", max_size=5),
    theta=st.sampled_from([0.0, 0.1]),
    content_only=st.booleans(),
    stop_words=st.sampled_from([None, ["の", "。", "都"]]),
    pos=st.sampled_from([None, ["名詞", "助詞"]]),
)
def test_pairs_pass_over_skipped_words_as_in_brute_force(text, **options):
    options |= {"lemmas": False, "floor": 0.0, "power": 1.0}
    assert counts_of(text, ngram_range=(1, 2), **options) == pytest.approx(brute_force(text, **options), rel=1e-6)


@given(text=st.text(max_size=40), theta=st.sampled_from([0.1, math.inf]), content_only=st.booleans())
def test_the_settings_of_kudo_2005_give_the_analyzers_counts(text, theta, content_only):
    found = counts_of(text, theta=theta, content_only=content_only, ngram_range=(1, 1), power=1.0, floor=0.0)
    assert found == pytest.approx(Analyzer().expected_counts(text, theta, content_only))


def test_the_best_path_gives_its_words_and_neighbours():
    text = "成田空港に着いた。 Big Ben を見た。\n" * 300
    words = [fold(word) for word in Analyzer().split(text)]
    assert counts_of(text, theta=math.inf, ngram_range=(2, 2)) == Counter(map(" ".join, pairwise(words)))
    assert counts_of(text, theta=math.inf, ngram_range=(1, 1)) == Counter(words)


def test_a_path_has_one_pair_fewer_than_words_however_it_is_chunked():
    options = {"theta": 0.1, "power": 1.0, "floor": 0.0}
    text = "関西国際空港連絡橋" * 300
    words, pairs = (sum(counts_of(text, ngram_range=(n, n), **options).values()) for n in (1, 2))
    assert pairs == pytest.approx(words - 1)


def test_lemmas_join_the_forms_of_a_verb():
    found = counts_of("パンを食べた。パンを食べる。", theta=math.inf, lemmas=True, content_only=True)
    assert found["食べる"] == found["を 食べる"] == 2
    assert "を" not in found and "た 。" not in found


def test_a_sweep_equals_separate_runs():
    texts, thetas = ["京都大学の本部長。東京都庁へ", "", "雨が降った"], [0.3, math.inf, 0.0]
    terms, sweep = ExpectedCountVectorizer()._sweep(texts, thetas)
    for theta, matrix in zip(thetas, sweep, strict=True):
        for text, row in zip(texts, matrix, strict=True):
            assert dict(zip(terms.select(row.indices).spell(), row.data, strict=True)) == counts_of(text, theta=theta)


@given(st.lists(st.text(max_size=4)), st.lists(st.text(max_size=4), unique=True))
def test_terms_are_numbered_as_a_dict_would(known, others):
    known = [*known, *map(str, range(600))]  # enough to grow the table
    number_of = {term: number for number, term in enumerate(dict.fromkeys(known))}
    terms = Terms(known)
    assert terms.spell() == list(number_of)
    assert terms.select(terms.sort(np.arange(terms.size))).spell() == sorted(number_of)
    assert terms.numbers_of(Terms(others), add_missing=False).tolist() == [number_of.get(term, -1) for term in others]
