"""BM25 in which term frequency, document frequency and length are all expected counts."""

import math
from typing import Any

import numpy as np
from whoosh import scoring

from morph_analyzer.whoosh.postings.sources import IndexSource

# From this expected count on, a document is taken to hold the spelling that was typed.
SURE = 0.005
# The most that another spelling scores, as a share of the lowest score of the typed one.
_VARIANT_CEILING = 0.9

Scores = tuple[np.ndarray, np.ndarray]


class Scorer:
    """Takes k1 and b from a searcher's BM25F, and follows its Frequency or TF_IDF. Deleted documents count nowhere."""

    def __init__(self, source: IndexSource, weighting: Any, fieldname: str) -> None:
        if isinstance(weighting, scoring.MultiWeighting):
            weighting = weighting.weightings.get(fieldname, weighting.default)
        self._has_idf = not isinstance(weighting, scoring.Frequency)
        self._saturates = not isinstance(weighting, scoring.Frequency | scoring.TF_IDF)
        self._k1 = getattr(weighting, "K1", 1.2)
        b = getattr(weighting, "_field_B", {}).get(fieldname, getattr(weighting, "B", 0.75))

        lengths, self._boosts = source.lengths_and_boosts
        self._is_live = ~np.isnan(self._boosts)
        self._count = int(self._is_live.sum())
        self.size = len(lengths)
        average = lengths[self._is_live].sum() / max(self._count, 1)
        self._damping = self._k1 * (1 - b + b * lengths / (average or 1))

    def live(self, documents: np.ndarray, *columns: np.ndarray) -> tuple[np.ndarray, ...]:
        """The same arrays without the deleted documents."""
        if self._count == self.size:
            return documents, *columns
        is_live = self._is_live[documents]
        return tuple(column[is_live] for column in (documents, *columns))

    def idf(self, counts: np.ndarray) -> float:
        holders = np.minimum(counts, 1).sum()
        return math.log(1 + (self._count - holders + 0.5) / (holders + 0.5)) if self._has_idf else 1

    def score(self, documents: np.ndarray, counts: np.ndarray) -> np.ndarray:
        scores = counts * self._boosts[documents]
        if self._saturates:
            scores *= (self._k1 + 1) / (scores + self._damping[documents])
        return scores * self.idf(counts)


def lower_variants(scores: np.ndarray, is_typed: np.ndarray, has_variant: np.ndarray) -> None:
    """Scales down the documents that hold only other spellings, until all lie below those with the typed one."""
    is_variant = has_variant & ~is_typed
    if is_variant.any() and is_typed.any():
        ceiling, highest = _VARIANT_CEILING * scores[is_typed].min(), scores[is_variant].max()
        if highest > ceiling > 0:
            scores[is_variant] *= ceiling / highest
