"""The scores of a query, and the settings of BM25. `scorer.pyx` computes it."""

from typing import NamedTuple

import numpy as np

# From this expected count on, a document is taken to hold the spelling that was typed.
SURE = 0.005
# The most that another spelling scores, as a share of the lowest score of the typed one.
_VARIANT_CEILING = 0.9

# A match that weighs less is more likely an accident, such as 京都 in 東京都, than a word.
WEAK = 0.02


class Scores(NamedTuple):
    """The documents that match a query, as three parallel arrays."""

    documents: np.ndarray  # their numbers, in rising order
    values: np.ndarray
    weights: np.ndarray  # the probability of the best match; of the weakest word's, if several are required

    @staticmethod
    def sure(documents: np.ndarray, values: np.ndarray | float = 1.0) -> "Scores":
        """For a query that either matches or does not, such as a range of numbers."""
        return Scores(documents, np.ones(len(documents)) * values, np.ones(len(documents)))

    @property
    def is_weak(self) -> np.ndarray:
        return self.weights < WEAK

    def where(self, chosen: np.ndarray | slice) -> "Scores":
        return Scores(self.documents[chosen], self.values[chosen], self.weights[chosen])


class Weighting(NamedTuple):
    """The parameters of BM25. Without `saturates` it becomes tf-idf, and without `has_idf` too, plain tf."""

    k1: float = 1.2
    b: float = 0.75
    saturates: bool = True
    has_idf: bool = True


def no_scores() -> Scores:
    return Scores.sure(np.zeros(0, np.int64))


def lower_variants(scores: np.ndarray, is_typed: np.ndarray, has_variant: np.ndarray) -> None:
    """Scales down the documents that hold only other spellings, until all lie below those with the typed one."""
    is_variant = has_variant & ~is_typed
    if is_variant.any() and is_typed.any():
        ceiling, highest = _VARIANT_CEILING * scores[is_typed].min(), scores[is_variant].max()
        if highest > ceiling > 0:
            scores[is_variant] *= ceiling / highest
