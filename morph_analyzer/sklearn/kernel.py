"""The marginalized count kernel, the inner product of two texts' expected counts: Kudo (2005), section 3.5."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import safe_sparse_dot

from morph_analyzer.sklearn.checks import as_texts
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer, given_or_default


class MarginalizedCountKernel(BaseEstimator):
    """A kernel over texts, for `SVC(kernel=MarginalizedCountKernel())`. `GridSearchCV` can vary `kernel__theta`.

    Parameters
    ----------
    theta : as in `ExpectedCountVectorizer`.
    normalize : give the cosine, so that a text's length does not matter.
    vectorizer : says what else to count, and how; its θ, min_df, max_df and max_features are not used.
        The default is that of Kudo (2005): exact expected counts of single words.
    """

    def __init__(
        self, *, theta: float = 0.1, normalize: bool = False, vectorizer: ExpectedCountVectorizer | None = None
    ) -> None:
        self.theta = theta
        self.normalize = normalize
        self.vectorizer = vectorizer

    def __call__(self, X: Any, Y: Any = None) -> np.ndarray:
        """The Gram matrix, with a row for each text of X and a column for each of Y, which defaults to X."""
        rows = as_texts(X)
        others = [] if Y is None or Y is X else as_texts(Y)
        vectorizer = given_or_default(self.vectorizer, ngram_range=(1, 1), floor=0.0, power=1.0)
        _, (counts,) = vectorizer._sweep(rows + others, [self.theta])
        if self.normalize and counts.nnz:
            counts = normalize(counts, copy=False)
        columns = counts if Y is None or Y is X else counts[len(rows) :]
        return safe_sparse_dot(counts[: len(rows)], columns.T, dense_output=True)
