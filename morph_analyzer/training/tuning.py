"""Fits what the perceptrons cannot, on held-out sentences: the beam, and the scale of the scores."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.method import PruningMethod
from morph_analyzer.models.model import Model
from morph_analyzer.training.scoring import Scorer, Scores

_WANTED_COVERAGE = 99.0
# Where no beam reaches that, one within this many points of the widest's will do.
_COVERAGE_SLACK = 0.2
# The exchange rate of accuracy for time: one more edge per character must gain this many points of F1.
_PRICE_OF_AN_EDGE = 0.3

KEPT_CHOICES = (1, 2, 4, 8, 16)
Setting = TypeVar("Setting")


def choose_beam(model: Model, dev: Scorer, beams: Iterable[Beam]) -> Beam:
    """Returns the beam with the best trade of F1 against size, among those that cover enough of the gold edges."""
    scores = {beam: dev.score(model, beam=beam)._replace(best_path=np.empty(0)) for beam in beams}
    return max(_covering(scores), key=lambda beam: _worth(scores[beam]))


def choose_pruning(model: Model, dev: Scorer, longest: int) -> PruningMethod:
    methods = (PruningMethod(longest, kept) for kept in KEPT_CHOICES)
    return smallest_covering({method: dev.score(replace(model, method=method)) for method in methods})


def smallest_covering(scores: dict[Setting, Scores]) -> Setting:
    """Returns the setting with the smallest lattices of enough coverage: Kaji and Kitsuregawa (2014), section 6.3."""
    return min(_covering(scores), key=lambda setting: scores[setting].edges_per_character)


def _covering(scores: dict[Setting, Scores]) -> list[Setting]:
    highest = max(each.edge_coverage for each in scores.values())
    needed = _WANTED_COVERAGE if highest >= _WANTED_COVERAGE else highest - _COVERAGE_SLACK
    return [setting for setting in scores if scores[setting].edge_coverage >= needed]


def _worth(scores: Scores) -> float:
    return scores.word_f1 + scores.tagged_f1 / 2 - _PRICE_OF_AN_EDGE * scores.edges_per_character


def calibrate(model: Model, dev: Scorer) -> float:
    """Temperature scaling: returns the score multiplier that minimises the log loss of the spans' probabilities."""

    def log_loss(log_theta: float) -> float:
        probabilities, is_gold = dev.spans(model, math.exp(log_theta))
        # The floor keeps a few mistakes in the annotation from deciding the scale.
        return float(-np.log(np.where(is_gold, probabilities, 1 - probabilities).clip(1e-4)).sum())

    return model.calibration * math.exp(_minimise(log_loss, math.log(1 / 8), math.log(4)))


def _minimise(loss: Callable[[float], float], low: float, high: float) -> float:
    """Returns the minimum point of a unimodal function, to within 0.001, by ternary search."""
    while high - low > 1e-3:
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if loss(left) <= loss(right) else (left, high)
    return (low + high) / 2
