"""A linear support vector machine on tf-idf, kept as plain arrays so that it can be saved without pickle."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize
from sklearn.svm import LinearSVC

# The score of a class that training never saw, as may happen in a fold.
_NEVER = -np.inf


class Hyperplanes(NamedTuple):
    weights: sparse.csr_matrix  # a row a term, a column a class
    intercepts: np.ndarray
    idf: np.ndarray  # 0 for a term that training never saw


def learn(counts: sparse.csr_matrix, classes: np.ndarray, class_count: int, weights: np.ndarray) -> Hyperplanes:
    """Fits each class against the rest. The idf is that of scikit-learn's `TfidfTransformer`."""
    frequencies = np.bincount(counts.indices, minlength=counts.shape[1])
    idf = np.where(frequencies, 1 + np.log((1 + counts.shape[0]) / (1 + frequencies)), 0)
    rows, present = _tf_idf(counts, idf)[weights > 0], np.unique(classes[weights > 0])
    intercepts = np.full(class_count, _NEVER)
    if len(present) < 2:
        intercepts[present] = 0
        return Hyperplanes(sparse.csr_matrix((counts.shape[1], class_count)), intercepts, idf)
    machine = LinearSVC(dual=True, random_state=0).fit(rows, classes[weights > 0], weights[weights > 0])
    planes, offsets = sparse.csr_matrix(machine.coef_), machine.intercept_
    if len(present) == 2:  # Two classes share one hyperplane.
        planes, offsets = sparse.vstack([-planes, planes]), np.r_[-offsets, offsets]
    intercepts[present] = offsets
    return Hyperplanes((planes.T @ sparse.identity(class_count, format="csr")[present]).tocsr(), intercepts, idf)


def held_out_margins(
    counts: sparse.csr_matrix, classes: np.ndarray, folds: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """`margins` for each text, as learnt from the folds that it is not in."""
    scores = np.zeros((len(classes), classes.max() + 1))
    for held_out in np.unique(folds):
        rows = folds != held_out
        scores[~rows] = margins(learn(counts[rows], classes[rows], scores.shape[1], weights[rows]), counts[~rows])
    return scores


def margins(learnt: Hyperplanes, counts: sparse.csr_matrix) -> np.ndarray:
    """Returns each text's score for each class."""
    return (_tf_idf(counts, learnt.idf) @ learnt.weights).toarray() + learnt.intercepts


def _tf_idf(counts: sparse.csr_matrix, idf: np.ndarray) -> sparse.csr_matrix:
    """Damps counts by log(1 + count), since the usual 1 + log(count) is negative for a small expected count."""
    rows = counts.astype(float)
    rows.data = np.log1p(rows.data) * idf[rows.indices]
    return normalize(rows, copy=False) if rows.nnz else rows
