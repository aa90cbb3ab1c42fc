from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from texts import japanese

from morph_analyzer.features.weights import FIXED_WINDOWS
from morph_analyzer.generators.beam import NO_MARGIN, Beam
from morph_analyzer.models.storage import load_model
from morph_analyzer.training.perceptron import Perceptron
from morph_analyzer.worker import Worker

MODEL = load_model("ja")
TEXT = "甲乙丙丁戊己庚"


def edges_of(text, model=MODEL, beam=None, wide=False):
    found = Worker(model, beam=beam).lattices(text, wide)
    return {edge for lattice in found for edge in lattice.words[["start", "end", "tag"]].tolist()}


def spans_of(*arguments, **options):
    return {(start, end) for start, end, _ in edges_of(*arguments, **options)}


@pytest.mark.parametrize(("seed", "alpha", "margin"), list(product(range(4), (1, 2, 5, 20, 64), (NO_MARGIN, 9000))))
def test_the_words_are_those_of_the_alpha_best_labellings(seed, alpha, margin):
    chance = np.random.default_rng(seed)
    fixed = ("open_tags", "cost_scores", "unknown_scores", "connections", "tag_classes")
    arrays = {name: MODEL.weights.arrays[name] for name in fixed}
    weights = Perceptron(list(TEXT), len(MODEL.lexicon.table), len(MODEL.tags), arrays).weights
    begin = weights.arrays["windows"][FIXED_WINDOWS:, 1, 0] = chance.integers(-9000, 9000, len(TEXT))
    transitions = weights.arrays["label_transitions"][:] = chance.integers(-3000, 3000, (2, 2))

    scores = {}
    for inner in product((0, 1), repeat=len(TEXT) - 1):
        labels = (1, *inner, 1)
        scores[labels] = begin @ labels[:-1] + sum(transitions[pair] for pair in pairwise(labels))
    best = sorted(scores, key=scores.get, reverse=True)[:alpha]
    kept = [labels for labels in best if scores[best[0]] - scores[labels] <= margin]
    expected = {span for labels in kept for span in pairwise(np.flatnonzero(labels).tolist())}
    assert spans_of(TEXT, replace(MODEL, weights=weights), Beam(alpha, 1, margin)) == expected


@given(japanese(8), st.integers(1, 4))
def test_a_word_keeps_its_beta_best_tags(text, beta):
    fewer, more = (edges_of(text, beam=Beam(4, count)) for count in (beta, beta + 1))
    assert fewer <= more
    for span in spans_of(text, beam=Beam(4, 1)):
        assert sum(edge[:2] == span for edge in fewer) == min(beta, sum(edge[:2] == span for edge in more))


@given(japanese(8))
def test_the_wide_lattice_adds_characters_and_known_words(text):
    text = text.replace("。", "")
    spans = [(start, end) for start in range(len(text)) for end in range(start + 1, len(text) + 1)]
    wanted = {(start, end) for start, end in spans if end - start == 1 or MODEL.lexicon.entries_of(text[start:end])}
    assert edges_of(text) <= edges_of(text, wide=True)
    assert wanted <= spans_of(text, wide=True)


def test_the_wide_lattice_has_the_ends_of_script_runs():
    assert {(1, end) for end in range(2, 8)} | {(start, 7) for start in range(1, 7)} <= spans_of(
        "のヌポゾヘュグだ", wide=True
    )


def test_a_word_may_be_as_long_as_its_chunk():
    assert spans_of("x" * 1000) == {(0, 1000)}


def test_a_long_word_of_the_lexicon_is_kept_however_finely_the_segmenter_cuts_it():
    fixed = ("open_tags", "cost_scores", "unknown_scores", "connections", "tag_classes")
    arrays = {name: MODEL.weights.arrays[name] for name in fixed}
    weights = Perceptron([], len(MODEL.lexicon.table), len(MODEL.tags), arrays).weights
    weights.arrays["label_transitions"][1, 1] = 1
    model, characters = replace(MODEL, weights=weights, transliteration=None), {(at, at + 1) for at in range(6)}
    assert spans_of("アルゼンチン", model, Beam(1, 1)) == characters
    assert spans_of("アルゼンチン", model, Beam(1, 1, long_word=6)) == characters | {(0, 6)}
