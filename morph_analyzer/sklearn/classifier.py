"""Classifies texts by expected counts, with settings chosen by cross-validation: Kudo (2005), section 4.2."""

import os
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import optimize, sparse, special
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import check_is_fitted

from morph_analyzer.errors import InputError
from morph_analyzer.sklearn import bayes, linear
from morph_analyzer.sklearn.checks import as_labels, as_texts, as_weights, check_count, check_number
from morph_analyzer.sklearn.counting import nearest_first
from morph_analyzer.sklearn.storage import HIGHEST_SHARPNESS, Learnt, Saved, read_classifier, write_classifier
from morph_analyzer.sklearn.top_words import find_top_words
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer, given_or_default

_LOWEST_LOG_SHARPNESS = -12


class _Choice(NamedTuple):
    position: int  # of the θ in the sweep
    smoothing: float | None
    scores: np.ndarray  # of each text while it was held out


class _Examples(NamedTuple):
    texts: np.ndarray
    classes: np.ndarray
    weights: np.ndarray


class TextClassifier(ClassifierMixin, BaseEstimator):
    """A classifier from raw texts to labels. It can be saved without pickle.

    Parameters
    ----------
    method : "bayes" for multinomial Naive Bayes, or "linear" for a linear support vector machine on tf-idf.
    theta : as in `ExpectedCountVectorizer`; "auto" chooses it by cross-validation; None takes the vectorizer's.
    smoothing : what Naive Bayes adds to each count, or "auto" to choose it by cross-validation.
    folds : of each cross-validation. Every class needs so many texts, unless θ and the smoothing are both given.
    vectorizer : says what to count. The default is `ExpectedCountVectorizer()`.
    random_state : seeds the folds: a number, a `RandomState`, or None for other folds at each fit.

    Attributes
    ----------
    classes_, theta_, smoothing_ : the labels, and the settings in use. The linear method has no smoothing.
    vectorizer_ : the fitted vectorizer.
    """

    def __init__(
        self,
        *,
        method: Literal["bayes", "linear"] = "bayes",
        theta: float | Literal["auto"] | None = None,
        smoothing: float | Literal["auto"] = "auto",
        folds: int = 5,
        vectorizer: ExpectedCountVectorizer | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.method = method
        self.theta = theta
        self.smoothing = smoothing
        self.folds = folds
        self.vectorizer = vectorizer
        self.random_state = random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> "TextClassifier":
        self._fit(X, y, sample_weight, validate=False)
        return self

    def fit_validate(self, X: Any, y: Any, sample_weight: Any = None) -> np.ndarray:
        """Fits, and returns the label that each text gets when its fold is held out.

        An inner cross-validation chooses the settings for each fold, so the result is an honest estimate.
        """
        held_out = self._fit(X, y, sample_weight, validate=True)
        return self.classes_[held_out]

    def predict(self, X: Any) -> np.ndarray:
        best = self._scores(X).argmax(axis=1)
        return self.classes_[best]

    def predict_proba(self, X: Any) -> np.ndarray:
        """Returns each text's class probabilities, calibrated by temperature scaling.

        The scores are scaled by the factor that cross-validation, if any, found best.
        """
        return np.exp(self.predict_log_proba(X))

    def predict_log_proba(self, X: Any) -> np.ndarray:
        return special.log_softmax(self._scores(X) * self._sharpness, axis=1)

    def top_words(self, count: int = 10) -> dict[Any, list[tuple[str, float]]]:
        """For each class, up to 100 words that weigh most, with their weights.

        The words are those of `ExpectedCountVectorizer(readable=True)`. A word's weight is its mean count in the
        class's texts, times its log odds for that class. Predictions use the vectorizer's own terms.
        """
        check_is_fitted(self)
        count = check_count("count", count, 0)
        return {label: words[:count] for label, words in zip(self.classes_.tolist(), self._top_words, strict=True)}

    def save(self, path: str | os.PathLike[str]) -> None:
        check_is_fitted(self)
        saved = Saved(self.vectorizer_, self.classes_, self._learnt, self.smoothing_, self._sharpness, self._top_words)
        write_classifier(path, saved)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "TextClassifier":
        saved, is_same_model = read_classifier(path)
        if not is_same_model:
            cure = "train it again for the best results"
            warnings.warn(f"{os.fspath(path)} was trained with another version of the model; {cure}", stacklevel=2)
        vectorizer = clone(saved.vectorizer)
        if saved.smoothing is None:
            loaded = cls(method="linear", vectorizer=vectorizer)
        else:
            loaded = cls(smoothing=saved.smoothing, vectorizer=vectorizer)
        loaded.vectorizer_, loaded.classes_, loaded._learnt, loaded.smoothing_, loaded._sharpness, loaded._top_words = (
            saved
        )
        loaded.theta_ = saved.vectorizer.theta
        return loaded

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = True
        tags.input_tags.two_d_array = False
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of the first release has no method, and another name for what was learnt."""
        renamed = {"_learnt" if name == "_tally" else name: value for name, value in state.items()}
        super().__setstate__({"method": "bayes", **renamed})

    def _scores(self, texts: Any) -> np.ndarray:
        check_is_fitted(self)
        return _scores(self._learnt, self.vectorizer_.transform(texts), self.smoothing_, all_known=True)

    def _fit(self, X: Any, y: Any, sample_weight: Any, validate: bool) -> np.ndarray:
        texts = as_texts(X)
        labels, classes = np.unique(as_labels(y, len(texts)), return_inverse=True)
        examples = _Examples(np.array(texts, object), classes, as_weights(sample_weight, len(texts)))
        vectorizer = clone(given_or_default(self.vectorizer))
        thetas, smoothings, seed = self._thetas(vectorizer.theta), self._smoothings(), self._seed()
        # Margins say nothing of probabilities until they are scaled on held-out texts.
        holds_out = len(thetas) * len(smoothings) > 1 or self.method == "linear"
        _check_classes(labels, classes, check_count("folds", self.folds, 2) if holds_out or validate else 1)

        terms, sweep = vectorizer._sweep(texts, thetas)
        pruned = [vectorizer._pruned(counts) for counts in sweep] if holds_out or validate else []
        held_out = classes[:0]
        position, self.smoothing_, self._sharpness = 0, smoothings[0], 1.0
        if holds_out or validate:
            position, self.smoothing_, scores = self._choose(pruned, examples, seed)
            held_out = scores.argmax(axis=1)
        if validate and len(thetas) * len(smoothings) > 1:
            held_out = self._validate_nested(pruned, examples, seed)
        if holds_out:
            self._sharpness = _fit_sharpness(scores, examples, HIGHEST_SHARPNESS if self.method == "linear" else 1)
        self.theta_ = thetas[position]
        self.vectorizer_ = vectorizer.set_params(theta=self.theta_)
        columns = vectorizer._fit_vocabulary(terms, sweep[position])
        self._learnt = self._learn(sweep[position][:, columns], examples, len(labels))
        self._top_words = find_top_words(vectorizer, texts, classes, examples.weights)
        self.classes_ = labels
        return held_out

    def _learn(self, counts: sparse.csr_matrix, examples: _Examples, class_count: int) -> Learnt:
        learn = linear.learn if self.method == "linear" else bayes.tally
        return learn(counts, examples.classes, class_count, examples.weights)

    def _validate_nested(self, sweep: list[sparse.csr_matrix], examples: _Examples, seed: int) -> np.ndarray:
        folds = self._folds(examples, seed)
        predicted = np.zeros_like(examples.classes)
        for fold in np.unique(folds):
            rows = folds != fold
            training = _Examples(*(column[rows] for column in examples))
            choice = self._choose((counts[rows] for counts in sweep), training, seed)
            counts = sweep[choice.position]
            learnt = self._learn(counts[rows], training, examples.classes.max() + 1)
            predicted[~rows] = _scores(learnt, counts[~rows], choice.smoothing, all_known=False).argmax(axis=1)
        return predicted

    def _choose(self, sweep: Iterable[sparse.csr_matrix], examples: _Examples, seed: int) -> _Choice:
        """Returns the settings with the highest cross-validated accuracy."""
        _, classes, weights = examples
        folds, smoothings = self._folds(examples, seed), self._smoothings()

        def held_out_scores(counts: sparse.csr_matrix) -> Iterable[np.ndarray]:
            if self.method == "linear":
                return [linear.held_out_margins(counts, classes, folds, weights)]
            return bayes.held_out_log_joints(counts, classes, folds, smoothings, weights)

        choices = (
            _Choice(position, smoothing, scores)
            for position, counts in enumerate(sweep)
            for smoothing, scores in zip(smoothings, held_out_scores(counts), strict=True)
        )
        return max(choices, key=lambda choice: weights[choice.scores.argmax(axis=1) == classes].sum())

    def _folds(self, examples: _Examples, seed: int) -> np.ndarray:
        folds = bayes.assign_folds(examples.texts.tolist(), examples.classes, self.folds, seed)
        if len(np.unique(folds[examples.weights > 0])) < 2:
            raise InputError("too few of the texts differ to cross-validate; give more texts that are not copies")
        return folds

    def _seed(self) -> int:
        if self.random_state is None or isinstance(self.random_state, np.random.RandomState):
            return int(check_random_state(self.random_state).randint(2**31 - 1))
        return check_count("random_state", self.random_state, 0)

    def _thetas(self, default: float) -> Sequence[float]:
        if self.theta == "auto":
            return nearest_first(default)
        return [default if self.theta is None else self.theta]

    def _smoothings(self) -> Sequence[Any]:
        if self.method not in ("bayes", "linear"):
            raise InputError(f"method is {self.method!r:.40}; give 'bayes' or 'linear'")
        if self.method == "linear":
            if self.smoothing != "auto":
                raise InputError("smoothing is only for Naive Bayes; leave it out, or use the method 'bayes'")
            return [None]
        if self.smoothing == "auto":
            return bayes.SMOOTHINGS
        return [check_number("smoothing", self.smoothing, *bayes.SMOOTHING_RANGE)]


def _scores(learnt: Learnt, counts: sparse.csr_matrix, smoothing: Any, all_known: bool) -> np.ndarray:
    if isinstance(learnt, linear.Hyperplanes):
        return linear.margins(learnt, counts)
    return bayes.log_joints(learnt, counts, [smoothing], all_known)[0]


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


def _fit_sharpness(scores: np.ndarray, examples: _Examples, highest: float) -> float:
    """Temperature scaling: returns the factor, up to `highest`, that maximises the held-out texts' likelihood."""
    _, classes, weights = examples
    rows = np.flatnonzero(np.isfinite(scores[np.arange(len(classes)), classes]))

    def loss(log_sharpness: float) -> float:
        return -special.log_softmax(scores * np.exp(log_sharpness), axis=1)[rows, classes[rows]] @ weights[rows]

    bounds = _LOWEST_LOG_SHARPNESS, np.log(highest)
    return float(np.exp(optimize.minimize_scalar(loss, bounds=bounds, method="bounded").x))
