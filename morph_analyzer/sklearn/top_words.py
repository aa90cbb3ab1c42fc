"""The words that set each class of texts apart, for people to read."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.sklearn.bayes import Tally, tally
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer

MOST_WORDS = 100
_SMOOTHING = 0.5

Ranking = list[tuple[str, float]]


def find_top_words(
    vectorizer: ExpectedCountVectorizer, texts: list[str], classes: np.ndarray, weights: np.ndarray
) -> list[Ranking]:
    """Ranks each class's readable terms. The vectorizer gives the model, the user's words and the filters."""
    shared = {name: getattr(vectorizer, name) for name in ("model", "user_dictionary", "stop_words", "pos", "n_jobs")}
    reader = ExpectedCountVectorizer(readable=True, **shared)
    found, (counts,) = reader._sweep(texts, [np.inf])
    terms, spread = _with_shared_parts(reader._engine(), found.spell(), reader.get_stop_words() or frozenset())
    return _rankings(tally(counts @ spread, classes, classes.max() + 1, weights), terms)


def _with_shared_parts(
    engine: Engine, terms: list[str], stop_words: frozenset[str]
) -> tuple[list[str], sparse.csr_matrix]:
    """Adds the nouns that compounds share, such as 空港, and returns a matrix that adds up their counts."""
    holders = defaultdict(set, {term: {number} for number, term in enumerate(terms)})
    for number, term in enumerate(terms):
        parts = [(word.normalized, roles_of(word.pos)) for word in engine.tokenize(term)]
        if len(parts) > 1 and all(roles & (Role.NOUN | Role.PREFIX | Role.SUFFIX) for _, roles in parts):
            for part, roles in parts:
                if len(part) > 1 and roles & Role.NOUN and not roles & Role.NUMERAL and part not in stop_words:
                    holders[part].add(number)
    names = [name for column, name in enumerate(holders) if column < len(terms) or len(holders[name]) > 1]
    rows = [number for name in names for number in holders[name]]
    columns = [column for column, name in enumerate(names) for _ in holders[name]]
    return names, sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (len(terms), len(names)))


def _rankings(learnt: Tally, terms: list[str]) -> list[Ranking]:
    """Ranks each class's words by their mean count per text, times log p(word | class) / p(word | other classes)."""
    by_class = learnt.counts.T.tocsr()
    everywhere = np.bincount(by_class.indices, by_class.data, len(terms))
    added = _SMOOTHING * len(terms)
    found = []
    for counts, texts in zip(by_class, learnt.texts, strict=True):
        inside, total = counts.data + _SMOOTHING, counts.sum()
        outside = np.maximum(everywhere[counts.indices] - counts.data, 0) + _SMOOTHING
        weights = counts.data / texts * np.log(inside / (total + added) * (everywhere.sum() - total + added) / outside)
        ranked = [(terms[term], weight) for term, weight in zip(counts.indices, weights.tolist(), strict=True)]
        ranked.sort(key=lambda word: (-round(word[1], 12), word[0]))
        found.append([word for word in ranked[:MOST_WORDS] if word[1] > 0])
    return found
