"""Texts to sparse matrices of expected counts: in batches, on any number of threads, for any number of θ."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from scipy import sparse

from morph_analyzer.engine import Engine
from morph_analyzer.sklearn.best_path import CsrArrays, count_plainly, with_stop_forms
from morph_analyzer.sklearn.counter import count_texts
from morph_analyzer.sklearn.settings import EXTRA_PREFIXES, Counting
from morph_analyzer.sklearn.terms import Terms

# What "auto" chooses from.
THETAS = (0.03, 0.05, 0.1, 0.2, 0.3, 1.0, math.inf)
# Small enough for a batch's terms to stay in the processor's cache.
_BATCH_CHARACTERS = 20_000


def count(
    engine: Engine,
    texts: Sequence[str],
    counting: Counting,
    thetas: Sequence[float],
    n_jobs: int | None = None,
    vocabulary: Terms | None = None,
) -> tuple[Terms, list[sparse.csr_matrix]]:
    """The terms, and for each θ a matrix with a row a text and a column a term. Each lattice is built once.

    Given a `vocabulary`, other terms are dropped. The order of the columns does not depend on `n_jobs`.
    """
    terms = Terms() if vocabulary is None else vocabulary
    sweep = _count_kind(engine, texts, counting, thetas, n_jobs, terms, vocabulary is None)
    for kind in counting.extra_terms:
        own_thetas = [math.inf] if kind == "best" else thetas
        prefix = EXTRA_PREFIXES[kind]
        extra = _count_kind(
            engine, texts, counting.of_extra(kind), own_thetas, n_jobs, terms, vocabulary is None, prefix
        )
        for counts in sweep:
            counts.resize(len(texts), terms.size)
        sweep = [counts + more for counts, more in zip(sweep, cycle(extra))]
    return terms, sweep


def _count_kind(
    engine: Engine,
    texts: Sequence[str],
    counting: Counting,
    thetas: Sequence[float],
    n_jobs: int | None,
    terms: Terms,
    adds_terms: bool,
    prefix: str = "",
) -> list[sparse.csr_matrix]:
    """Counts one kind of terms, each in the column that `terms` has for it after the `prefix`."""
    counting = with_stop_forms(engine, counting)
    batches = list(_batches(texts))
    busy = max(1, min(effective_n_jobs(n_jobs), len(batches)))  # A pool starts all its threads, with work or without.
    threads = Parallel(busy, backend="threading", return_as="generator")
    blocks: list[list[sparse.csr_matrix]] = [[sparse.csr_matrix((0, 0))] for _ in thetas]
    for found, sweep in threads(delayed(_count_batch)(engine, batch, counting, thetas) for batch in batches):
        named = Terms([prefix + term for term in found.spell()]) if prefix else found
        column_of = terms.numbers_of(named, add_missing=adds_terms)
        for rows, (values, numbers, row_ends) in zip(blocks, sweep, strict=True):
            rows.append(_block(values, column_of[numbers], row_ends, terms.size))
    return [_stacked(rows, terms.size) for rows in blocks]


def _count_batch(
    engine: Engine, texts: Sequence[str], counting: Counting, thetas: Sequence[float]
) -> tuple[Terms, list[CsrArrays]]:
    if counting.units == "short":
        return count_texts(engine, texts, counting, thetas)
    terms, arrays = count_plainly(engine, texts, counting)
    return terms, [arrays] * len(thetas)


def nearest_first(theta: float) -> list[float]:
    """Returns the θ values that "auto" tries, nearest to `theta` first, so that the nearest wins a tie."""
    return sorted({theta, *THETAS}, key=lambda other: (other != theta, abs(math.atan(other) - math.atan(theta))))


def _batches(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    start = characters = 0
    for end, text in enumerate(texts, 1):
        characters += len(text) + 1
        if characters >= _BATCH_CHARACTERS or end == len(texts):
            yield texts[start:end]
            start, characters = end, 0


def _block(values: np.ndarray, columns: np.ndarray, row_ends: np.ndarray, width: int) -> sparse.csr_matrix:
    kept = np.flatnonzero(columns >= 0)
    return sparse.csr_matrix((values[kept], columns[kept], kept.searchsorted(row_ends)), (len(row_ends) - 1, width))


def _stacked(blocks: list[sparse.csr_matrix], width: int) -> sparse.csr_matrix:
    """Stacks the blocks into one matrix and empties the list, so that counts are never all held twice."""
    for block in blocks:
        block.resize(block.shape[0], width)
    matrix = sparse.vstack(blocks, format="csr")
    blocks.clear()
    return matrix
