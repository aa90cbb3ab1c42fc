"""The scores that the reranker starts from: the dictionary's costs of words and connections."""

import numpy as np

from morph_analyzer.features.weights import UNKNOWN_LENGTHS
from morph_analyzer.lexicon.lexicon import FROM_CORPUS
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.vocabulary import COST_STEPS_A_NAT, Vocabulary


def prior_arrays(vocabulary: Vocabulary, recipe: Recipe, update: int) -> dict[str, np.ndarray]:
    """Returns the prior as arrays for `Weights`, on the scale where one perceptron update scores `update`."""
    stored = vocabulary.lexicon.table["cost"]
    listed = stored[stored != FROM_CORPUS]
    costs = vocabulary.least_cost + np.arange(FROM_CORPUS + 1) / COST_STEPS_A_NAT
    median = costs[FROM_CORPUS] = costs[int(np.median(listed))] if len(listed) else 0
    unknown = median + recipe.unknown_cost + recipe.unknown_cost_a_character * np.arange(UNKNOWN_LENGTHS)

    def scores(nats: np.ndarray) -> np.ndarray:
        return (update * np.rint(-nats * recipe.prior_weight)).clip(-(2**15), 2**15 - 1).astype(np.int16, order="C")

    return {
        "cost_scores": scores(costs),
        "unknown_scores": scores(unknown),
        "connections": scores(vocabulary.connection_costs),
        "tag_classes": vocabulary.tag_classes,
    }
