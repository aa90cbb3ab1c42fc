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
# The points of F1 that one more edge a character must buy, for the time that it takes.
_PRICE_OF_AN_EDGE = 0.3

KEPT_CHOICES = (1, 2, 4, 8, 16)
Setting = TypeVar("Setting")


def choose_beam(model: Model, dev: Scorer, beams: Iterable[Beam]) -> Beam:
    """Of the beams that cover 99% of the gold edges, or as many as any does, the one whose F1 best repays its size."""
    scores = {beam: dev.score(model, beam=beam)._replace(best_path=np.empty(0)) for beam in beams}
    return max(_covering(scores), key=lambda beam: _worth(scores[beam]))


def choose_pruning(model: Model, dev: Scorer, longest: int) -> PruningMethod:
    methods = (PruningMethod(longest, kept) for kept in KEPT_CHOICES)
    return smallest_covering({method: dev.score(replace(model, method=method)) for method in methods})


def smallest_covering(scores: dict[Setting, Scores]) -> Setting:
    """Section 6.3: of the settings that cover enough of the gold edges, the one with the smallest lattices."""
    return min(_covering(scores), key=lambda setting: scores[setting].edges_per_character)


def _covering(scores: dict[Setting, Scores]) -> list[Setting]:
    highest = max(each.edge_coverage for each in scores.values())
    needed = _WANTED_COVERAGE if highest >= _WANTED_COVERAGE else highest - _COVERAGE_SLACK
    return [setting for setting in scores if scores[setting].edge_coverage >= needed]


def _worth(scores: Scores) -> float:
    return scores.word_f1 + scores.tagged_f1 / 2 - _PRICE_OF_AN_EDGE * scores.edges_per_character


def calibrate(model: Model, dev: Scorer) -> float:
    """The multiplier under which the spans' probabilities best predict which of them are gold words."""

    def log_loss(log_theta: float) -> float:
        probabilities, is_gold = dev.spans(model, math.exp(log_theta))
        # The floor keeps a few mistakes in the annotation from deciding the scale.
        return float(-np.log(np.where(is_gold, probabilities, 1 - probabilities).clip(1e-4)).sum())

    return model.calibration * math.exp(_minimise(log_loss, math.log(1 / 8), math.log(4)))


def _minimise(loss: Callable[[float], float], low: float, high: float) -> float:
    """By ternary search, to a thousandth."""
    while high - low > 1e-3:
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if loss(left) <= loss(right) else (left, high)
    return (low + high) / 2
