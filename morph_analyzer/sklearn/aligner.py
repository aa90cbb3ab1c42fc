"""Finds the source sentences that a summary was made from: Kudo (2005), section 4.1."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from sklearn.base import BaseEstimator

from morph_analyzer.errors import InputError
from morph_analyzer.sklearn.checks import as_texts, check_count
from morph_analyzer.sklearn.counting import nearest_first
from morph_analyzer.sklearn.similarity import LabelledSet, cosines, unit_rows
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer, given_or_default
from morph_analyzer.text.sentences import split_sentences

DEFAULT_THETA = 0.1
FOLDS = 5


class Match(NamedTuple):
    position: int  # of the sentence in the source, from 0
    sentence: str
    score: float


class AlignmentScore(NamedTuple):
    accuracy: float
    mean_rank: float
    summaries: int


class Aligner(BaseEstimator):
    """Gives each sentence of a summary its closest source sentences, by the cosine of their expected counts.

    A labelled *example* is a dict with a "summary", a list of "candidates", and "gold", the right ones' positions.

    Parameters
    ----------
    theta : as in `ExpectedCountVectorizer`, or "auto" to have `fit` choose it.
    idf : weight terms by their inverse document frequency among the sentences.
    vectorizer : says what to count; its θ is not used. The default counts content words and their pairs.

    Attributes
    ----------
    theta_ : the θ that `fit` chose.
    """

    def __init__(
        self,
        *,
        theta: float | Literal["auto"] = DEFAULT_THETA,
        idf: bool = True,
        vectorizer: ExpectedCountVectorizer | None = None,
    ) -> None:
        self.theta = theta
        self.idf = idf
        self.vectorizer = vectorizer

    def fit(self, examples: Iterable[Mapping[str, Any]]) -> "Aligner":
        """Chooses θ, if it is "auto", as the one with the best mean reciprocal rank on these examples."""
        thetas = nearest_first(DEFAULT_THETA) if self.theta == "auto" else [self.theta]
        self.theta_ = thetas[_best(self._ranks(LabelledSet(examples), thetas))]
        return self

    def align(self, summary: str | Iterable[str], source: str | Iterable[str], top: int = 1) -> list[list[Match]]:
        """For each summary sentence its `top` matches, best first; fewer if fewer share a term with it.

        Each document is a text, which is split into sentences, or a list of sentences.
        """
        top = check_count("top", top, 1)
        summaries, sources = _sentences(summary, "summary"), _sentences(source, "source")
        vectorizer = self._vectorizer()
        _, (counts,) = vectorizer._sweep(summaries + sources, [self._theta()])
        vectors = unit_rows(vectorizer._pruned(counts), self.idf)
        matches = []
        for scores in cosines(vectors[: len(summaries)], vectors[len(summaries) :]):
            best = np.argsort(-scores, kind="stable")[:top].tolist()
            matches.append([Match(at, sources[at], float(scores[at])) for at in best if scores[at] > 0])
        return matches

    def evaluate(self, examples: Iterable[Mapping[str, Any]]) -> AlignmentScore:
        """Returns how often a right candidate comes first, and the mean rank of the first right one.

        If θ is "auto" and not yet fitted, each fifth of the examples is scored at the θ that suits the other four.
        """
        labelled = LabelledSet(examples)
        if self.theta == "auto" and not hasattr(self, "theta_"):
            if len(labelled) < FOLDS:
                raise InputError(f"{len(labelled)} examples are too few to choose θ on; give {FOLDS} or more, or fix θ")
            sweep = self._ranks(labelled, nearest_first(DEFAULT_THETA))
            folds = np.array_split(np.arange(len(labelled)), FOLDS)
            ranks = np.concatenate([sweep[_best(np.delete(sweep, fold, axis=1)), fold] for fold in folds])
        else:
            (ranks,) = self._ranks(labelled, [self._theta()])
        return AlignmentScore(float(np.mean(ranks == 1)), float(ranks.mean()), len(ranks))

    def _ranks(self, labelled: LabelledSet, thetas: Sequence[float]) -> np.ndarray:
        vectorizer = self._vectorizer()
        _, sweep = vectorizer._sweep(labelled.sentences, thetas)
        return np.array([labelled.ranks(vectorizer._pruned(counts), self.idf) for counts in sweep])

    def _vectorizer(self) -> ExpectedCountVectorizer:
        return given_or_default(self.vectorizer, content_only=True)

    def _theta(self) -> float:
        if self.theta != "auto":
            return self.theta
        if not hasattr(self, "theta_"):
            raise InputError('θ is "auto", which needs labelled examples to choose on; call fit first')
        return self.theta_


def _best(ranks: np.ndarray) -> int:
    return int(np.argmax(np.mean(1 / ranks, axis=1)))


def _sentences(document: str | Iterable[str], name: str) -> list[str]:
    sentences = split_sentences(document) if isinstance(document, str) else as_texts(document)
    if not any(map(str.strip, sentences)):
        raise InputError(f"the {name} is empty; give it at least one sentence")
    return sentences
