"""A model whose scores a test sets itself, small enough to try every analysis of its one text."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from morph_analyzer.features.weights import FIXED_WINDOWS
from morph_analyzer.models.storage import load_model
from morph_analyzer.shift_reduce.method import no_prior
from morph_analyzer.training.perceptron import Perceptron
from morph_analyzer.worker import Worker

# No word of the lexicon is in it.
TEXT = "鿀鿁鿂鿃鿄鿅鿆鿇"


def bare_model(seed, tag_count=None):
    """Every word has one tag. Also returns each character's random scores: the segmenter's B, then B, E and S."""
    model = load_model("ja")
    tag_count = tag_count or len(model.tags)
    open_tags = np.zeros_like(model.weights.arrays["open_tags"])
    open_tags[:, 0] = 1
    fixed = {**no_prior(model, tag_count), "open_tags": open_tags}
    weights = Perceptron(list(TEXT), len(model.lexicon.table), tag_count, fixed).weights
    scores = np.random.default_rng(seed).integers(-9000, 9000, (len(TEXT), 4))
    weights.arrays["windows"][FIXED_WINDOWS:, 1] = scores
    return replace(model, weights=weights), scores


def all_cuts(length):
    return [(0, *inner, length) for count in range(length) for inner in combinations(range(1, length), count)]


def narrow_edges(model, text=TEXT):
    found = Worker(model).lattices(text, False)
    return {edge for lattice in found for edge in lattice.words[["start", "end", "tag"]].tolist()}


def without_dead_ends(spans):
    return {span for cuts in all_cuts(len(TEXT)) if (path := set(pairwise(cuts))) <= spans for span in path}
