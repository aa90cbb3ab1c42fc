"""Fits the weights of the back-transliteration features.

Hagiwara and Sekine (2013) run a perceptron. This maximises likelihood, so that θ = 1 stays calibrated.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.models.model import Model
from morph_analyzer.models.transliteration.model import FEATURES, Stage
from morph_analyzer.models.transliteration.tables import Tables
from morph_analyzer.training.gold import Annotated, align
from morph_analyzer.training.transliteration.learner import Learner
from morph_analyzer.worker import Worker

_RATES = (0.2, 0.1, 0.05)  # one for each round
_STEPS_A_ROUND = 200
_BATCH = 100
_DAMPING = 1e-3
# The variance of a Gaussian prior on each weight.
_VARIANCE = 1


class Example(NamedTuple):
    text: str
    words: Sequence[str]
    tags: Sequence[Tag]

    @classmethod
    def of(cls, words: Sequence[str]) -> "Example":
        return cls("".join(words), words, [()] * len(words))


def fit(model: Model, examples: Sequence[Annotated], last: Stage = Stage.ENGLISH, seed: int = 0) -> Model:
    """Fits the features up to stage `last`. Neither the model nor its tables should have seen the examples."""
    assert model.transliteration is not None
    weights, tables = np.zeros(len(FEATURES)), model.transliteration.tables
    tables = tables if last is Stage.ENGLISH else _without_english(tables)
    model = replace(model, transliteration=replace(model.transliteration, tables=tables, weights=weights))
    gold = align(examples)
    learner = Learner(Worker(model), gold)
    is_used = np.array([stage <= last for stage in FEATURES.values()])
    lessons = [
        lesson for lesson in product(range(len(gold.folds)), (False, True)) if learner.gradient(*lesson) is not None
    ]
    if not lessons:
        raise InputError("the lexicon has all the loanwords, so nothing teaches how to cut new ones; give more of them")
    numbers = _shuffled(len(lessons), np.random.default_rng(seed))

    def next_gradients() -> np.ndarray:
        found = (learner.gradient(*lessons[number]) for number in islice(numbers, min(_BATCH, len(lessons))))
        return np.array([np.zeros(len(FEATURES)) if each is None else each for each in found]) * is_used

    # Natural gradient descent: the features are few and much alike, so plain steps would take many more rounds.
    batches = [next_gradients() for _ in range(10)]
    decay = 1 / (_VARIANCE * len(lessons))
    for rate in _RATES:
        seen, batches, history = np.concatenate(batches), [], []
        curvature = np.einsum("ni,nj->ij", seen, seen) / len(seen) + (_DAMPING + decay) * np.eye(len(FEATURES))
        scaling = np.linalg.inv(curvature)
        for _ in range(_STEPS_A_ROUND):
            batches.append(next_gradients())
            weights += rate * scaling @ (batches[-1].mean(axis=0) - decay * weights)
            history.append(weights.copy())
        weights[:] = np.mean(history[len(history) // 2 :], axis=0).round(3)
    return model


def _shuffled(count: int, random: np.random.Generator) -> Iterator[int]:
    while True:
        yield from random.permutation(count).tolist()


def _without_english(tables: Tables) -> Tables:
    """Returns tables whose English trie matches nothing, for the ablation without English."""
    return Tables({**tables.arrays, "english.codes": np.zeros(1, np.int32)})
