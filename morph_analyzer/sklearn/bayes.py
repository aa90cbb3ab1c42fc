"""Multinomial Naive Bayes, kept sparse.

It gives what scikit-learn's `MultinomialNB` does. That one holds a dense weight for every class and term, and must be
fitted anew for each smoothing value, which is too slow for a sweep over a million word pairs.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from morph_analyzer.text.folding import fold

SMOOTHINGS = (0.1, 0.3, 0.03, 1.0, 0.01)  # A tie goes to the earlier.
SMOOTHING_RANGE = (1e-10, 1e10)


class Tally(NamedTuple):
    """The sufficient statistics of Naive Bayes: term counts and text counts, by class."""

    counts: sparse.csr_matrix  # a row a term, a column a class
    texts: np.ndarray  # how many each class has, or their total weight


def tally(counts: sparse.csr_matrix, classes: np.ndarray, class_count: int, weights: np.ndarray | None = None) -> Tally:
    """Sums the rows by class, each times its weight. `classes` holds each row's class number."""
    weights = np.ones(len(classes)) if weights is None else weights
    rows = np.flatnonzero(weights)
    members = sparse.csr_matrix((weights[rows], (classes[rows], rows)), (class_count, len(classes)))
    return Tally((members @ counts).T.tocsr(), np.bincount(classes, weights, class_count))


def log_joints(
    learnt: Tally, counts: sparse.csr_matrix, smoothings: Sequence[float], all_known: bool = False
) -> np.ndarray:
    """log p(class, text), by smoothing value, text and class.

    A term that training never saw is ignored, unless `all_known` says that every column is in the vocabulary.
    """
    is_known = (np.diff(learnt.counts.indptr) > 0) | all_known
    lengths = counts @ is_known.astype(float)
    totals = np.bincount(learnt.counts.indices, learnt.counts.data, len(learnt.texts))
    with np.errstate(divide="ignore"):
        priors = np.log(learnt.texts / learnt.texts.sum())
    scores = []
    weights = learnt.counts.copy()
    for smoothing in smoothings:
        # log((count + a) / (total + aV)) = log(1 + count / a) - log(total / a + V), and the first part is sparse.
        weights.data = np.log1p(learnt.counts.data / smoothing)
        per_term = np.log(totals / smoothing + max(is_known.sum(), 1))
        scores.append((counts @ weights).toarray() - np.outer(lengths, per_term) + priors)
    return np.array(scores)


def held_out_log_joints(
    counts: sparse.csr_matrix,
    classes: np.ndarray,
    folds: np.ndarray,
    smoothings: Sequence[float],
    weights: np.ndarray | float = 1.0,
) -> np.ndarray:
    """`log_joints` for each text, as learnt from the folds that it is not in."""
    class_count = classes.max() + 1
    scores = np.zeros((len(smoothings), len(classes), class_count))
    for held_out in np.unique(folds):
        learnt = tally(counts, classes, class_count, weights * (folds != held_out))
        scores[:, folds == held_out] = log_joints(learnt, counts[folds == held_out], smoothings)
    return scores


def assign_folds(texts: Sequence[str], classes: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Assigns stratified random folds. Duplicates share a fold, so that no text is tested on a copy of itself."""
    first_copy: dict[str, int] = {}
    originals = np.array([first_copy.setdefault(fold(text).strip(), row) for row, text in enumerate(texts)])
    shuffled = np.random.RandomState(seed % 2**32).permutation(list(first_copy.values()))
    folds = np.zeros(len(texts), int)
    folds[shuffled[np.argsort(classes[shuffled], kind="stable")]] = np.arange(len(shuffled)) % count
    return folds[originals]
