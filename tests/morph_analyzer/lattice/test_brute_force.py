"""Viterbi, n-best and forward-backward against the enumeration of every path."""

import math
from collections import Counter, defaultdict
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from texts import japanese

from morph_analyzer import Analyzer
from morph_analyzer.generators.beam import Beam
from morph_analyzer.lattice.nbest import best_paths
from morph_analyzer.lexicon.tags import is_content
from morph_analyzer.models.storage import load_model
from morph_analyzer.worker import Worker

MODEL = load_model("ja")
# Their words have scores for pairs, and some have an edge for each of several English words.
LOANWORDS = ["ライトハンド", "ライトワン", "レッドアウト", "シーラインだ"]
short_texts = japanese(4).filter(lambda text: len(text) <= 6) | st.sampled_from(LOANWORDS)
thetas = st.sampled_from([0, 0.01, 0.3, 1, 5, 200])


def lattices_of(text, wide=True, beam=None):
    return list(Worker(MODEL, beam=beam).lattices(text, wide))


def every_path(lattice):
    """{path: score}. Edge -1 is the start and the end."""
    following = defaultdict(list)
    for edge, successor, score in lattice.transitions.tolist():
        following[edge].append((successor, score))

    def extend(path, total):
        for edge, score in following[path[-1] if path else -1]:
            if edge == -1:
                yield path, total + score
            else:
                yield from extend((*path, edge), total + score + int(lattice.edges["score"][edge]))

    return dict(extend((), 0))


def analyses_of(lattice):
    """As `every_path`, but a word's first edge stands for all that differ only in their English."""
    keys = lattice.edges[["start", "end", "tag"]].tolist()
    worst_first = sorted(every_path(lattice).items(), key=lambda item: item[1])
    return {tuple(keys.index(keys[edge]) for edge in path): score for path, score in worst_first}


def enumerated_probabilities(text, theta):
    found = Counter()
    for lattice in lattices_of(text):
        paths = every_path(lattice)
        best = max(paths.values())
        masses = {path: math.exp(theta * MODEL.calibration * (score - best)) for path, score in paths.items()}
        total = sum(masses.values())
        keys = lattice.words[["start", "end", "tag"]].tolist()
        for path, mass in masses.items():
            for start, end, tag in map(keys.__getitem__, path):
                found[start, end, MODEL.tags[tag]] += mass / total
    return found


@given(short_texts)
def test_every_pair_of_edges_that_meet_has_a_transition(text):
    for lattice in lattices_of(text):
        starts, ends = lattice.edges["start"].tolist(), lattice.edges["end"].tolist()
        meeting = {(a, b) for a, b in product(range(len(starts)), repeat=2) if ends[a] == starts[b]}
        assert {(a, b) for a, b, _ in lattice.transitions.tolist() if min(a, b) >= 0} == meeting
        assert {edge for path in every_path(lattice) for edge in path} == set(range(len(starts)))


@given(short_texts, st.booleans())
def test_viterbi_finds_the_highest_score(text, wide):
    for lattice in lattices_of(text, wide):
        paths = every_path(lattice)
        assert paths[tuple(lattice.best_path)] == max(paths.values())


@given(short_texts, thetas)
def test_marginals(text, theta):
    found = Counter({(edge.start, edge.end, edge.pos): edge.probability for edge in Analyzer().lattice(text, theta)})
    expected = enumerated_probabilities(text, theta)
    for key in {*found, *expected}:
        assert found[key] == pytest.approx(expected[key], abs=1e-9)


@pytest.mark.parametrize("theta", [0, 1e-9, 0.01, 1, 200])
def test_marginals_of_more_paths_than_a_float_can_count(theta):
    """Too many to enumerate, so the oracle is the textbook's forward-backward in logarithms."""
    text = "東京都庁ライトハンドすもももももも" * 60
    (lattice,) = lattices_of(text)
    scale, steps = theta * MODEL.calibration, lattice.transitions.tolist()
    scores = scale * np.append(lattice.edges["score"], 0)
    forward, backward = np.full((2, len(scores)), -np.inf)
    for edge, successor, score in steps:
        arriving = (forward[edge] if edge >= 0 else 0) + scale * score + scores[successor]
        forward[successor] = np.logaddexp(forward[successor], arriving)
    for edge, successor, score in reversed(steps):
        leaving = (backward[successor] if successor >= 0 else 0) + scale * score + scores[successor]
        backward[edge] = np.logaddexp(backward[edge], leaving)
    expected = Counter()
    for number, (start, end) in enumerate(lattice.edges[["start", "end"]].tolist()):
        expected[text[start:end]] += math.exp(forward[number] + backward[number] - forward[-1])
    found = Counter(Analyzer().expected_counts(text, theta))
    assert all(found[word] == pytest.approx(expected[word], abs=1e-5) for word in {*found, *expected})


@given(short_texts, thetas, st.booleans())
def test_expected_counts(text, theta, content_only):
    expected = Counter()
    for (start, end, pos), probability in enumerated_probabilities(text, theta).items():
        expected[text[start:end]] += probability if is_content(pos) or not content_only else 0
    found = Counter(Analyzer().expected_counts(text, theta, content_only))
    for word in {*found, *expected}:
        assert found[word] == pytest.approx(expected[word], abs=1e-9)


@given(short_texts, st.integers(1, 300))
def test_best_paths_come_in_order_across_chunks(text, limit):
    first, second = lattices = lattices_of(f"{text[:4].replace('。', '')}猫 都に")
    shift = len(first.edges)
    scores = {
        (*one, *(edge + shift for edge in other)): score + other_score
        for (one, score), (other, other_score) in product(analyses_of(first).items(), analyses_of(second).items())
    }
    found = [tuple(path) for path in best_paths(lattices, limit)]
    assert len(set(found)) == len(found)
    assert [scores[path] for path in found] == sorted(scores.values(), reverse=True)[:limit]


@pytest.mark.parametrize("text", LOANWORDS)
def test_the_loanwords_have_several_edges_for_one_word_and_scores_for_pairs(text):
    (lattice,) = lattices_of(text, wide=False)
    keys = lattice.edges[["start", "end", "tag"]].tolist()
    assert len(set(keys)) < len(keys)
    assert (lattice.edges["link"] >= 0).any()


@given(short_texts)
def test_nbest_lists_the_paths_of_the_generator(text):
    assume(text in LOANWORDS or ("。" not in text and len(text) < 5))
    (lattice,) = lattices_of(text, wide=False, beam=Beam(MODEL.beam.alpha, MODEL.beam.beta))
    keys = [(start, end, MODEL.tags[tag]) for start, end, tag in lattice.words[["start", "end", "tag"]].tolist()]
    scores = {tuple(keys[edge] for edge in path): score for path, score in analyses_of(lattice).items()}
    best, *others = analyses = Analyzer().nbest(text, 10_000)
    ranked = [scores[tuple((word.start, word.end, word.pos) for word in analysis)] for analysis in others]
    assert best == Analyzer().tokenize(text)
    assert len(analyses) == len(scores)
    assert ranked == sorted(ranked, reverse=True)
