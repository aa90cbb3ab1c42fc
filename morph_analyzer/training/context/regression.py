"""Multinomial logistic regression over hashed features, where a question may have several right answers."""

from array import array
from collections.abc import Sequence

import numpy as np

from morph_analyzer.context.choosing import Candidate, LinearModel, PathWord, hash_table
from morph_analyzer.models.context import TEMPLATE_WIDTH, WEIGHT_STEPS, Features, Trait

# The number of one of the candidate's traits, then the offset and trait of each word that the feature looks at.
Template = tuple[int, Sequence[tuple[int, Trait]]]

_STEPS = 80
_LEARNING_RATE = 0.4
# A smaller weight, in nats, is not worth its room.
_LEAST_WEIGHT = 0.04


class Regression:
    """Collects questions, then fits. A candidate scores the sum of its features' weights, less its weighted cost."""

    def __init__(self, templates: Sequence[Template]) -> None:
        padding = [(0, Trait.NOTHING)] * TEMPLATE_WIDTH
        rows = [[own, *np.ravel([*words, *padding][:TEMPLATE_WIDTH])] for own, words in templates]
        self._templates = np.array(rows, np.int32)
        self._hasher = LinearModel(Features(self._templates, hash_table([], [])))
        self._features, self._costs, self._are_right = array("I"), array("f"), array("b")
        self._sizes, self._importance = array("i"), array("f")

    def __len__(self) -> int:
        return len(self._sizes)

    def add(
        self,
        words: list[PathWord],
        at: int,
        answers: Sequence[tuple[Candidate, float, bool]],
        importance: float = 1,
    ) -> None:
        """Adds a question, unless it teaches nothing. An answer is a candidate, its cost, and whether it is right."""
        if len({is_right for _, _, is_right in answers}) == 2:
            for candidate, cost, is_right in answers:
                self._features.extend(self._hasher.features(candidate, words, at))
                self._costs.append(cost)
                self._are_right.append(is_right)
            self._sizes.append(len(answers))
            self._importance.append(importance)

    def fit(self, penalty: float, cost_weight: float = 0) -> Features:
        """Maximises the likelihood of the right answers under an L2 penalty, by Adam (Kingma and Ba, 2015)."""
        hashes, numbers = np.unique(np.asarray(self._features), return_inverse=True)
        columns = np.ascontiguousarray(numbers.reshape(-1, len(self._templates)).T)
        weights, mean, square = np.zeros((3, len(hashes)))
        for step in range(1, _STEPS + 1 if len(self) else 0):
            scores = sum(weights[column] for column in columns) - cost_weight * np.asarray(self._costs)
            errors = self._errors(scores)
            gradient = np.bincount(columns.ravel(), np.tile(errors, len(columns)), len(hashes)) + penalty * weights
            mean += 0.2 * (gradient - mean)
            square += 0.05 * (gradient**2 - square)
            rate = _LEARNING_RATE * (1 - (step - 1) / _STEPS)
            weights -= rate * mean / (1 - 0.8**step) / (np.sqrt(square / (1 - 0.95**step)) + 0.1)
        kept = np.abs(weights) >= _LEAST_WEIGHT
        steps = np.rint(weights[kept] * WEIGHT_STEPS).astype(int)
        return Features(self._templates, hash_table(hashes[kept].tolist(), steps.tolist()))

    def _errors(self, scores: np.ndarray) -> np.ndarray:
        """Returns each candidate's probability, less its probability among the right answers alone."""
        sizes = np.asarray(self._sizes)
        starts = np.cumsum(sizes) - sizes

        def softmax(values: np.ndarray) -> np.ndarray:
            odds = np.exp(values - np.maximum.reduceat(values, starts).repeat(sizes))
            return np.asarray(odds / np.add.reduceat(odds, starts).repeat(sizes))

        errors = softmax(scores) - softmax(np.where(np.asarray(self._are_right), scores, -np.inf))
        return np.asarray(errors * np.asarray(self._importance).repeat(sizes))
