"""The marginalized bag of words of Kudo (2005), as a scikit-learn transformer."""

import os
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags, check_array
from sklearn.utils.validation import check_is_fitted

from morph_analyzer.checks import check_floor, check_theta
from morph_analyzer.engine import Engine, load_engine
from morph_analyzer.errors import InputError, InputTypeError
from morph_analyzer.sklearn.checks import as_strings, as_texts, check_count, check_number
from morph_analyzer.sklearn.counting import count
from morph_analyzer.sklearn.settings import EXTRA_PREFIXES, Counting, check_extra_terms, check_pos, check_stop_words
from morph_analyzer.sklearn.terms import Terms
from morph_analyzer.text.folding import fold

_NGRAM_RANGES = ((1, 1), (1, 2), (2, 2))
_HIGHEST_POWER = 10
_LEAST_LIMIT = 0.01


class ExpectedCountVectorizer(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turns texts into a sparse matrix of expected counts: `CountVectorizer` over every segmentation at once.

    Parameters
    ----------
    theta : how far to trust the analyzer. `math.inf` is the best path; lower values share the counts more widely.
    ngram_range : (1, 1) for words, (2, 2) for adjacent pairs, (1, 2) for both. A pair is spelt with a space.
    content_only : leave out particles, auxiliaries, punctuation and the like, and each pair of two such words.
    lemmas : count dictionary forms in place of surfaces.
    normalized : count normalised forms, which join the spellings of a word: サーバー for サーバ.
    units : "long" counts the best path's long units, such as 従業員. θ then plays no part.
    readable : count terms for people to read: single content words and compounds, normalised, with negation kept.
        It overrides theta, ngram_range, content_only, lemmas, normalized and units.
    pos : count only words with these parts of speech, such as "名詞" or "名詞-固有名詞".
    extra_terms : what to count as well, among "normalized", "readings", "best", "long", "characters" and "bigrams".
    floor : ignore an occurrence that is less probable than this.
    power : an occurrence of probability p adds p to this power. 1 gives the expected count itself.
    max_count : the most that a term may count in one text.
    stop_words, vocabulary, binary, dtype : as in `CountVectorizer`.
    min_df, max_df : keep the terms that occur in at least and at most so many texts; a float is a share of them.
    max_features : keep only so many terms, those with the highest totals.
    model, user_dictionary : as in `Analyzer`. A fitted vectorizer holds the user's words, and needs no file.
    n_jobs : how many threads count; -1 is one a core.
    """

    def __init__(
        self,
        *,
        theta: float = 0.1,
        ngram_range: tuple[int, int] = (1, 2),
        content_only: bool = False,
        lemmas: bool = False,
        normalized: bool = False,
        units: str = "short",
        readable: bool = False,
        pos: str | Collection[str] | None = None,
        extra_terms: Collection[str] | None = None,
        floor: float = 0.01,
        power: float = 0.5,
        max_count: float | None = None,
        stop_words: str | Collection[str] | None = None,
        vocabulary: Mapping[str, int] | Iterable[str] | None = None,
        binary: bool = False,
        dtype: Any = np.float64,
        min_df: float = 1,
        max_df: float = 1.0,
        max_features: int | None = None,
        model: str | os.PathLike[str] = "ja",
        user_dictionary: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.theta = theta
        self.ngram_range = ngram_range
        self.content_only = content_only
        self.lemmas = lemmas
        self.normalized = normalized
        self.units = units
        self.readable = readable
        self.pos = pos
        self.extra_terms = extra_terms
        self.floor = floor
        self.power = power
        self.max_count = max_count
        self.stop_words = stop_words
        self.vocabulary = vocabulary
        self.binary = binary
        self.dtype = dtype
        self.min_df = min_df
        self.max_df = max_df
        self.max_features = max_features
        self.model = model
        self.user_dictionary = user_dictionary
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> "ExpectedCountVectorizer":
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> sparse.csr_matrix:
        terms, (counts,) = self._sweep(as_texts(X), [self.theta])
        return self._finished(counts[:, self._fit_vocabulary(terms, counts)])

    def transform(self, X: Any) -> sparse.csr_matrix:
        self._require_vocabulary()
        _, (counts,) = self._count(self._fitted_engine(), as_texts(X), [self.theta], self._terms)
        return self._finished(counts)

    def inverse_transform(self, X: Any) -> list[np.ndarray]:
        """Returns, for each row of a matrix of counts, the terms whose counts are not zero."""
        names, counts = self.get_feature_names_out(), sparse.csr_matrix(check_array(X, accept_sparse="csr"))
        if counts.shape[1] != len(names):
            raise InputError(f"X has {counts.shape[1]:,} columns for {len(names):,} terms; give what transform returns")
        return [names[row.nonzero()[1]].astype(str) for row in counts]

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        self._require_vocabulary()
        return np.array(self._terms.spell(), dtype=object)

    def get_stop_words(self) -> frozenset[str] | None:
        return None if self.stop_words is None else frozenset(check_stop_words(self.stop_words))

    @property
    def fixed_vocabulary_(self) -> bool:
        check_is_fitted(self)
        return self.vocabulary is not None

    @cached_property
    def vocabulary_(self) -> dict[str, int]:
        """The column of each term. It is made on demand, since it costs more than fitting."""
        check_is_fitted(self)
        return {term: column for column, term in enumerate(self._terms.spell())}

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = True
        tags.input_tags.two_d_array = False
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_terms")

    def __getstate__(self) -> dict[str, Any]:
        """Pickles the terms as lines of text, so that a pickle does not depend on the compiled table."""
        state = {name: value for name, value in super().__getstate__().items() if name != "vocabulary_"}
        if "_terms" in state:
            state["_terms"] = "\n".join(self._terms.spell())
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An earlier release's pickle lacks the later parameters, whose defaults count as that release did.
        super().__setstate__(ExpectedCountVectorizer().get_params() | state)
        if "_terms" in state:
            self._terms = Terms(state["_terms"].split("\n"))

    def _engine(self) -> Engine:
        if isinstance(self.user_dictionary, Iterator):  # It would be empty from its second reading on.
            raise InputTypeError("user_dictionary is an iterator, which can be read only once; give a list or a path")
        return load_engine(self.model, self.user_dictionary)

    def _fitted_engine(self) -> Engine:
        return load_engine(self.model, self._user_words)

    def _counting(self, engine: Engine) -> Counting:
        if not isinstance(self.ngram_range, tuple | list) or tuple(self.ngram_range) not in _NGRAM_RANGES:
            raise InputError(f"ngram_range is {self.ngram_range!r}; give (1, 1), (1, 2) or (2, 2)")
        if self.n_jobs is not None and (not isinstance(self.n_jobs, Integral) or self.n_jobs == 0):
            raise InputError(f"n_jobs is {self.n_jobs!r}; give a number of threads, or -1 for one a core")
        if self.units not in ("short", "long"):
            raise InputError(f"units is {self.units!r:.40}; give 'short' or 'long'")
        if self.lemmas and self.normalized:
            raise InputError("lemmas and normalized are two forms of a word; choose one")
        counting = Counting(
            (self.ngram_range[0], self.ngram_range[1]),
            bool(self.content_only),
            "standard" if self.normalized else "lemma" if self.lemmas else "surface",
            check_floor(self.floor),
            check_number("power", self.power, 0, _HIGHEST_POWER),
            self.units,
            check_stop_words(self.stop_words),
            check_pos(self.pos, engine.tags),
            check_extra_terms(self.extra_terms),
        )
        return counting._replace(units="readable", form="standard", ngram_range=(1, 1)) if self.readable else counting

    def _sweep(self, texts: list[str], thetas: Sequence[float]) -> tuple[Terms, list[sparse.csr_matrix]]:
        """Returns the terms, and a matrix of their counts for each θ, without fitting a vocabulary."""
        return self._count(self._engine(), texts, thetas, self._given_vocabulary())

    def _count(
        self, engine: Engine, texts: list[str], thetas: Sequence[float], vocabulary: Terms | None
    ) -> tuple[Terms, list[sparse.csr_matrix]]:
        most = None if self.max_count is None else check_number("max_count", self.max_count, _LEAST_LIMIT, np.inf)
        thetas = [check_theta(theta) for theta in thetas]
        terms, sweep = count(engine, texts, self._counting(engine), thetas, self.n_jobs, vocabulary)
        for counts in sweep:
            if self.binary:
                counts.data.fill(1)
            elif most is not None:
                np.minimum(counts.data, most, out=counts.data)
        return terms, sweep

    def _finished(self, counts: sparse.csr_matrix) -> sparse.csr_matrix:
        """Returns the counts in the type that was asked for, which must not cut their fractions off."""
        counts.sort_indices()
        dtype = np.dtype(self.dtype)
        if dtype.kind in "iu" and (counts.data % 1).any():
            raise InputError(f"{dtype} cannot hold expected counts; give a float dtype, binary=True or theta=math.inf")
        return counts.astype(dtype, copy=False)

    def _given_vocabulary(self) -> Terms | None:
        given = self.vocabulary
        if given is None:
            return None
        listed = as_strings(given, "vocabulary")
        if isinstance(given, Mapping):
            if set(given.values()) != set(range(len(given))):
                raise InputError(f"the vocabulary repeats or skips an index; number its terms 0 to {len(given) - 1}")
            listed.sort(key=given.__getitem__)
        terms = Terms(sorted(listed) if isinstance(given, set | frozenset) else listed)
        if not listed or terms.size < len(listed) or any("\n" in term for term in listed):
            raise InputError("the vocabulary is empty, or has a duplicate term or a line break; list each term once")
        prefixes = tuple(EXTRA_PREFIXES.values()) if self.extra_terms else ()
        if unfolded := next((term for term in listed if term != fold(term) and not term.startswith(prefixes)), None):
            cure = f"terms are folded, so write {fold(unfolded)[:40]!r}"
            warnings.warn(f"{unfolded[:40]!r} in the vocabulary will never be counted; {cure}", stacklevel=2)
        return terms

    def _require_vocabulary(self) -> None:
        """A vectorizer that was given its vocabulary needs no fitting."""
        if not self.__sklearn_is_fitted__() and (given := self._given_vocabulary()) is not None:
            self._set_vocabulary(given)
        check_is_fitted(self)

    def _fit_vocabulary(self, terms: Terms, counts: sparse.csr_matrix) -> np.ndarray:
        """Chooses the vocabulary from one matrix of a sweep, and returns the columns that it keeps, in its order."""
        if self.vocabulary is not None:
            self._set_vocabulary(terms)
            return np.arange(terms.size)
        columns = terms.sort(self._columns_in_range(counts))
        columns = columns[self._most_frequent(counts, columns)]
        self._set_vocabulary(terms.select(columns))
        return columns

    def _set_vocabulary(self, terms: Terms) -> None:
        self._terms = terms
        self._user_words = self._engine().user_words or None
        self.__dict__.pop("vocabulary_", None)

    def _pruned(self, counts: sparse.csr_matrix) -> sparse.csr_matrix:
        """Returns the counts with only the columns that min_df, max_df and max_features keep, in any order."""
        if self.vocabulary is not None:
            return counts
        columns = self._columns_in_range(counts)
        return counts[:, columns[self._most_frequent(counts, columns)]]

    def _columns_in_range(self, counts: sparse.csr_matrix) -> np.ndarray:
        lowest, highest = (self._as_text_count(name, counts.shape[0]) for name in ("min_df", "max_df"))
        if not counts.nnz:
            raise InputError("the vocabulary is empty: no text holds a word to count; give texts that are not empty")
        frequencies = np.bincount(counts.indices, minlength=counts.shape[1])
        columns = np.flatnonzero((frequencies >= max(lowest, 1)) & (frequencies <= highest))
        if not len(columns):
            raise InputError("no term lies between min_df and max_df; lower min_df or raise max_df")
        return columns

    def _as_text_count(self, name: str, texts: int) -> float:
        value = getattr(self, name)
        return check_count(name, value, 0) if isinstance(value, Integral) else check_number(name, value, 0, 1) * texts

    def _most_frequent(self, counts: sparse.csr_matrix, columns: np.ndarray) -> np.ndarray | slice:
        """Which of `columns` max_features keeps. A tie goes to the earlier."""
        if self.max_features is None:
            return slice(None)
        totals = np.bincount(counts.indices, counts.data, counts.shape[1])[columns]
        return np.sort(np.argsort(-totals, kind="stable")[: check_count("max_features", self.max_features, 1)])


def given_or_default(vectorizer: object, **defaults: Any) -> ExpectedCountVectorizer:
    """Checks another estimator's `vectorizer` parameter and returns it, or for None a new one with `defaults`."""
    if vectorizer is None:
        return ExpectedCountVectorizer(**defaults)
    if not isinstance(vectorizer, ExpectedCountVectorizer):
        raise InputTypeError(f"vectorizer is a {type(vectorizer).__name__}; give an ExpectedCountVectorizer, or None")
    return vectorizer
