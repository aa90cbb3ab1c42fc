"""Naive Bayes over expected counts, with settings chosen by cross-validation: Kudo (2005), section 4.2."""

import math
import os
import warnings
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import optimize, sparse, special
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from morph_analyzer.errors import InputError
from morph_analyzer.sklearn import bayes
from morph_analyzer.sklearn.checks import as_labels, as_texts, check_count, check_number
from morph_analyzer.sklearn.counting import nearest_first
from morph_analyzer.sklearn.storage import Saved, read_classifier, write_classifier
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer, given_or_default

_LOWEST_LOG_SHARPNESS = -12


class _Choice(NamedTuple):
    position: int  # of the θ in the sweep
    smoothing: float
    log_joints: np.ndarray  # of each text while it was held out


class TextClassifier(ClassifierMixin, BaseEstimator):
    """Multinomial Naive Bayes from raw texts to labels. It can be saved without pickle.

    Parameters
    ----------
    theta : as in `ExpectedCountVectorizer`; "auto" chooses it by cross-validation; None takes the vectorizer's.
    smoothing : what is added to each count, or "auto" to choose it by cross-validation.
    folds : of each cross-validation. Every class needs so many texts, unless θ and the smoothing are both given.
    vectorizer : says what to count. The default is `ExpectedCountVectorizer()`.
    random_state : seeds the folds.

    Attributes
    ----------
    classes_, theta_, smoothing_ : the labels, and the settings in use.
    vectorizer_ : the fitted vectorizer.
    """

    def __init__(
        self,
        *,
        theta: float | Literal["auto"] | None = None,
        smoothing: float | Literal["auto"] = "auto",
        folds: int = 5,
        vectorizer: ExpectedCountVectorizer | None = None,
        random_state: int = 0,
    ) -> None:
        self.theta = theta
        self.smoothing = smoothing
        self.folds = folds
        self.vectorizer = vectorizer
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> "TextClassifier":
        self._fit(X, y, validate=False)
        return self

    def fit_validate(self, X: Any, y: Any) -> np.ndarray:
        """Fits, and returns the label that each text gets when its fold is held out.

        An inner cross-validation chooses the settings for each fold, so the result is an honest estimate.
        """
        held_out = self._fit(X, y, validate=True)
        return self.classes_[held_out]

    def predict(self, X: Any) -> np.ndarray:
        best = self._log_joints(X).argmax(axis=1)
        return self.classes_[best]

    def predict_proba(self, X: Any) -> np.ndarray:
        """Returns each text's class probabilities, calibrated by temperature scaling.

        Naive Bayes is overconfident, so its scores are scaled by the factor that cross-validation, if any, found best.
        """
        return special.softmax(self._log_joints(X) * self._sharpness, axis=1)

    def top_words(self, count: int = 10) -> dict[Any, list[tuple[str, float]]]:
        """For each class, up to 100 words that weigh most, with their weights.

        A word's weight is how often it is on the best path of one of the class's texts, on average, times the log odds
        that the classifier gives it for that class. Fragments and pairs count in predictions, but are not listed.
        """
        check_is_fitted(self)
        count = check_count("count", count, 0)
        return {label: words[:count] for label, words in zip(self.classes_.tolist(), self._top_words, strict=True)}

    def save(self, path: str | os.PathLike[str]) -> None:
        check_is_fitted(self)
        saved = Saved(self.vectorizer_, self.classes_, self._tally, self.smoothing_, self._sharpness, self._top_words)
        write_classifier(path, saved)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "TextClassifier":
        saved, is_same_model = read_classifier(path)
        if not is_same_model:
            cure = "train it again for the best results"
            warnings.warn(f"{os.fspath(path)} was trained with another version of the model; {cure}", stacklevel=2)
        loaded = cls(smoothing=saved.smoothing, vectorizer=clone(saved.vectorizer))
        loaded.vectorizer_, loaded.classes_, loaded._tally, loaded.smoothing_, loaded._sharpness, loaded._top_words = (
            saved
        )
        loaded.theta_ = saved.vectorizer.theta
        return loaded

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = True
        tags.input_tags.two_d_array = False
        return tags

    def _log_joints(self, texts: Any) -> np.ndarray:
        check_is_fitted(self)
        return bayes.log_joints(self._tally, self.vectorizer_.transform(texts), [self.smoothing_])[0]

    def _fit(self, X: Any, y: Any, validate: bool) -> np.ndarray:
        texts = as_texts(X)
        labels, classes = np.unique(as_labels(y, len(texts)), return_inverse=True)
        vectorizer = clone(given_or_default(self.vectorizer))
        thetas, smoothings = self._thetas(vectorizer.theta), self._smoothings()
        has_choice = len(thetas) * len(smoothings) > 1
        _check_classes(labels, classes, check_count("folds", self.folds, 2) if has_choice or validate else 1)

        terms, (*sweep, best_path) = vectorizer._sweep(texts, [*thetas, math.inf])
        pruned = [vectorizer._pruned(counts) for counts in sweep] if has_choice or validate else []
        held_out = self._validate(pruned, texts, classes) if validate else classes[:0]
        position, self.smoothing_, self._sharpness = 0, smoothings[0], 1.0
        if has_choice:
            position, self.smoothing_, log_joints = self._choose(pruned, texts, classes)
            self._sharpness = _fit_sharpness(log_joints, classes)
        self.theta_ = thetas[position]
        self.vectorizer_ = vectorizer.set_params(theta=self.theta_)
        columns = vectorizer._fit_vocabulary(terms, sweep[position])
        self._tally, whole = (
            bayes.tally(each[:, columns], classes, len(labels)) for each in (sweep[position], best_path)
        )
        self._top_words = bayes.weightiest_words(self._tally, whole, self.smoothing_, vectorizer._terms.spell())
        self.classes_ = labels
        return held_out

    def _validate(self, sweep: list[sparse.csr_matrix], texts: list[str], classes: np.ndarray) -> np.ndarray:
        folds = self._folds(texts, classes)
        predicted = np.zeros_like(classes)
        for fold in np.unique(folds):
            rows = np.flatnonzero(folds != fold)
            choice = self._choose(sweep, [texts[row] for row in rows], classes, rows)
            counts = sweep[choice.position]
            learnt = bayes.tally(counts, classes, classes.max() + 1, rows)
            predicted[folds == fold] = bayes.log_joints(learnt, counts[folds == fold], [choice.smoothing])[0].argmax(1)
        return predicted

    def _choose(
        self, sweep: list[sparse.csr_matrix], texts: list[str], classes: np.ndarray, rows: Any = slice(None)
    ) -> _Choice:
        """The settings with the highest cross-validated accuracy on `rows`, whose texts are `texts`."""
        classes, smoothings = classes[rows], self._smoothings()
        folds = self._folds(texts, classes)
        choices = (
            _Choice(position, smoothing, log_joints)
            for position, counts in enumerate(sweep)
            for smoothing, log_joints in zip(
                smoothings, bayes.held_out_log_joints(counts[rows], classes, folds, smoothings), strict=True
            )
        )
        return max(choices, key=lambda choice: np.sum(choice.log_joints.argmax(axis=1) == classes))

    def _folds(self, texts: list[str], classes: np.ndarray) -> np.ndarray:
        folds = bayes.assign_folds(texts, classes, self.folds, check_count("random_state", self.random_state, 0))
        if not folds.any():
            raise InputError("too few of the texts differ to cross-validate; give more texts that are not copies")
        return folds

    def _thetas(self, default: float) -> Sequence[float]:
        if self.theta == "auto":
            return nearest_first(default)
        return [default if self.theta is None else self.theta]

    def _smoothings(self) -> Sequence[float]:
        if self.smoothing == "auto":
            return bayes.SMOOTHINGS
        return [check_number("smoothing", self.smoothing, *bayes.SMOOTHING_RANGE)]


def _check_classes(labels: np.ndarray, classes: np.ndarray, folds: int) -> None:
    if len(labels) < 2:
        problem = f"every text has the label {labels[0].item()!r}" if len(labels) else "there are no texts"
        raise InputError(f"{problem}; give texts of at least two classes")
    sizes = np.bincount(classes)
    if sizes.min() < folds:
        others = np.sum(sizes < folds) - 1
        problem = f"the class {str(labels[sizes.argmin()])[:40]!r} has {sizes.min()} of the {folds} texts"
        also = f" ({others:,} other classes are also short)" if others else ""
        cure = "add texts, drop the class" + (", or use fewer folds" if sizes.min() > 1 else "")
        raise InputError(f"{problem} that {folds} folds need{also}; {cure}")


def _fit_sharpness(log_joints: np.ndarray, classes: np.ndarray) -> float:
    """Temperature scaling: returns the factor, at most 1, that maximises the held-out texts' likelihood."""
    rows = np.flatnonzero(np.isfinite(log_joints[np.arange(len(classes)), classes]))

    def loss(log_sharpness: float) -> float:
        return -special.log_softmax(log_joints * np.exp(log_sharpness), axis=1)[rows, classes[rows]].sum()

    return float(np.exp(optimize.minimize_scalar(loss, bounds=(_LOWEST_LOG_SHARPNESS, 0), method="bounded").x))
