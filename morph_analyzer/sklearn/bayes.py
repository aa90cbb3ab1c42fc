"""Multinomial Naive Bayes, kept sparse.

It gives what scikit-learn's `MultinomialNB` does. That one holds a dense weight for every class and term, and must be
fitted anew for each smoothing value, which is too slow for a sweep over a million word pairs.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from morph_analyzer.text.folding import fold

SMOOTHINGS = (0.1, 0.3, 0.03, 1.0, 0.01)  # A tie goes to the earlier.
MOST_WORDS = 100
SMOOTHING_RANGE = (1e-10, 1e10)


class Tally(NamedTuple):
    """The sufficient statistics of Naive Bayes: term counts and text counts, by class."""

    counts: sparse.csr_matrix  # a row a term, a column a class
    texts: np.ndarray  # how many each class has


def tally(counts: sparse.csr_matrix, classes: np.ndarray, class_count: int, rows: np.ndarray | None = None) -> Tally:
    """Sums the counts of the given rows, or of all, by class. `classes` holds each row's class number."""
    rows = np.arange(len(classes)) if rows is None else rows
    members = sparse.csr_matrix((np.ones(len(rows)), (classes[rows], rows)), (class_count, len(classes)))
    return Tally((members @ counts).T.tocsr(), np.bincount(classes[rows], minlength=class_count))


def log_joints(learnt: Tally, counts: sparse.csr_matrix, smoothings: Sequence[float]) -> np.ndarray:
    """log p(class, text), by smoothing value, text and class. A term that training never saw is ignored."""
    is_known = np.diff(learnt.counts.indptr) > 0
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
    counts: sparse.csr_matrix, classes: np.ndarray, folds: np.ndarray, smoothings: Sequence[float]
) -> np.ndarray:
    """`log_joints` for each text, as learnt from the folds that it is not in."""
    class_count = classes.max() + 1
    scores = np.zeros((len(smoothings), len(classes), class_count))
    for held_out in np.unique(folds):
        learnt = tally(counts, classes, class_count, np.flatnonzero(folds != held_out))
        scores[:, folds == held_out] = log_joints(learnt, counts[folds == held_out], smoothings)
    return scores


def weightiest_words(learnt: Tally, whole: Tally, smoothing: float, terms: list[str]) -> list[list[tuple[str, float]]]:
    """Ranks each class's words by their mean count per text in `whole`, times log p(word | class) / p(word | rest)."""
    by_class = learnt.counts.T.tocsr()
    everywhere = np.bincount(by_class.indices, by_class.data, len(terms))
    added = smoothing * len(terms)
    found = []
    for counts, occurrences, texts in zip(by_class, whole.counts.T.tocsr(), whole.texts, strict=True):
        inside, total = counts.toarray()[0, occurrences.indices], counts.sum()
        outside = np.maximum(everywhere[occurrences.indices] - inside, 0)
        odds = (inside + smoothing) / (total + added) * (everywhere.sum() - total + added) / (outside + smoothing)
        weights = occurrences.data / texts * np.log(odds)
        ranked = ((terms[occurrences.indices[at]], float(weights[at])) for at in np.argsort(-weights, kind="stable"))
        found.append(
            list(islice(((term, weight) for term, weight in ranked if weight > 0 and " " not in term), MOST_WORDS))
        )
    return found


def assign_folds(texts: Sequence[str], classes: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Assigns stratified random folds. Duplicates share a fold, so that no text is tested on a copy of itself."""
    first_copy: dict[str, int] = {}
    originals = np.array([first_copy.setdefault(fold(text).strip(), row) for row, text in enumerate(texts)])
    shuffled = np.random.RandomState(seed % 2**32).permutation(list(first_copy.values()))
    folds = np.zeros(len(texts), int)
    folds[shuffled[np.argsort(classes[shuffled], kind="stable")]] = np.arange(len(shuffled)) % count
    return folds[originals]
