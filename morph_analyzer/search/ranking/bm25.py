"""BM25 (Robertson and Zaragoza, 2009) in which term frequency, document frequency and length are expected counts."""

import math
from typing import NamedTuple

import numpy as np

from morph_analyzer.search.postings.source import Lengths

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


class Scorer:
    """Scores term frequencies in one field. Deleted documents count nowhere, so merges do not change a score."""

    def __init__(self, lengths: Lengths, weighting: Weighting) -> None:
        self._weighting, self._boosts = weighting, lengths.boosts
        self._is_live = ~np.isnan(self._boosts)
        self._count = int(self._is_live.sum())
        self.size = len(self._boosts)
        average = lengths.words[self._is_live].sum() / max(self._count, 1)
        self._damping = weighting.k1 * (1 - weighting.b + weighting.b * lengths.words / (average or 1))

    def live(self, documents: np.ndarray, *columns: np.ndarray) -> tuple[np.ndarray, ...]:
        """Returns the same arrays without the rows of deleted documents."""
        if self._count == self.size:
            return documents, *columns
        is_live = self._is_live[documents]
        return tuple(column[is_live] for column in (documents, *columns))

    def idf(self, counts: np.ndarray) -> float:
        """A document adds its expected count, up to 1, to the document frequency. So accidents hardly lower the idf."""
        holders = np.minimum(counts, 1).sum()
        return math.log(1 + (self._count - holders + 0.5) / (holders + 0.5)) if self._weighting.has_idf else 1

    def score(self, documents: np.ndarray, counts: np.ndarray) -> np.ndarray:
        scores = counts * self._boosts[documents]
        if self._weighting.saturates:
            scores *= (self._weighting.k1 + 1) / (scores + self._damping[documents])
        return scores * self.idf(counts)


def no_scores() -> Scores:
    return Scores.sure(np.zeros(0, np.int64))


def lower_variants(scores: np.ndarray, is_typed: np.ndarray, has_variant: np.ndarray) -> None:
    """Scales down the documents that hold only other spellings, until all lie below those with the typed one."""
    is_variant = has_variant & ~is_typed
    if is_variant.any() and is_typed.any():
        ceiling, highest = _VARIANT_CEILING * scores[is_typed].min(), scores[is_variant].max()
        if highest > ceiling > 0:
            scores[is_variant] *= ceiling / highest
