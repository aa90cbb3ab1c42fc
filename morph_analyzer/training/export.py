"""Turns averaged perceptrons into the engine's weights: small integers, pruned, merged and packed."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from morph_analyzer.features.weights import (
    FIXED_WINDOWS,
    NGRAM_ROLES,
    OPEN_TAGS_SHAPE,
    SCRIPT_WINDOWS,
    Weights,
    pack_rows,
)
from morph_analyzer.lexicon.trie import build_trie
from morph_analyzer.training.examples import Examples
from morph_analyzer.training.perceptron import Perceptron

# One perceptron update is worth this many units of the exported integer score.
UPDATE = 16


def export(
    perceptrons: Sequence[Perceptron], examples: Examples, prior: dict[str, np.ndarray], least_weight: float
) -> Weights:
    """Adds up perceptrons that learnt different parts. Weights under `least_weight` updates are dropped."""
    averages = [perceptron.averages() for perceptron in perceptrons]

    def total(name: str, least: float = 0) -> np.ndarray:
        return sum((_rounded(average[name], least) for average in averages), np.zeros(1, np.int32))

    windows = total("windows", least_weight)
    features, tags, cells = _used_cells(averages, examples.tag_count, least_weight)

    first_ngram_feature = len(averages[0]["rows"]) - NGRAM_ROLES * len(windows)
    is_used = np.count_nonzero(windows, axis=(1, 2)) > 0
    is_used[(features[features >= first_ngram_feature] - first_ngram_feature) // NGRAM_ROLES] = True
    is_used[:FIXED_WINDOWS] = True
    _merge_prefixes(windows, is_used, examples.ngrams)
    is_kept_feature = np.concatenate([np.ones(first_ngram_feature, bool), np.repeat(is_used, NGRAM_ROLES)])
    features = (np.cumsum(is_kept_feature, dtype=np.int32) - 1)[features]

    rows, cell_count = pack_rows(features, tags, int(is_kept_feature.sum()), examples.tag_count)
    packed = np.zeros((cell_count, 3), np.int32)
    packed[rows[features] + tags] = cells
    packed[rows[features] + tags, 0] = tags
    ngrams = compress(examples.ngrams, is_used[FIXED_WINDOWS:])
    arrays = {
        "windows": _narrowed(windows[is_used]),
        "rows": rows,
        "cells": _narrowed(packed),
        "label_transitions": _narrowed(total("label_transitions")),
        "tag_transitions": _narrowed(total("tag_transitions")),
        **prior,
        "open_tags": examples.open_tags,
    }
    return Weights(
        build_trie({ngram: number for number, ngram in enumerate(ngrams, FIXED_WINDOWS)}), arrays, merged=True
    )


def _rounded(weights: np.ndarray, least: float) -> np.ndarray:
    return np.where(np.abs(weights) >= least, np.rint(weights * UPDATE), 0).astype(np.int32)


def _narrowed(weights: np.ndarray) -> np.ndarray:
    return np.clip(weights, -(2**15), 2**15 - 1).astype(np.int16)


def _used_cells(
    averages: Sequence[dict[str, np.ndarray]], tag_count: int, least: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The feature, tag and weights of each cell in use, in order. Each of those features has a cell for tag 0."""
    keys, values = [], []
    for average in averages:
        owners = np.zeros(len(average["cells"]) // tag_count, np.int64)
        owners[average["rows"] // tag_count] = np.arange(len(average["rows"]))
        used = np.unique(np.flatnonzero(np.abs(average["cells"]) >= max(least, 0.5 / UPDATE)) // 3)
        keys.append(owners[used // tag_count] * tag_count + used % tag_count)
        values.append(_rounded(average["cells"][used], least))
    all_keys = np.concatenate(keys)
    distinct = np.union1d(all_keys, all_keys - all_keys % tag_count)
    cells = np.zeros((len(distinct), 3), np.int32)
    np.add.at(cells, np.searchsorted(distinct, all_keys), np.concatenate(values))
    return (distinct // tag_count).astype(np.int32), (distinct % tag_count).astype(np.int32), cells


def _merge_prefixes(windows: np.ndarray, is_used: np.ndarray, ngrams: list[str]) -> None:
    """Adds each n-gram's prefixes' weights to its own, so that one look-up serves three. Marks the prefixes used."""
    numbers = {ngram: number for number, ngram in enumerate(ngrams, FIXED_WINDOWS)}
    longer = {
        length: np.array([(numbers[ngram], numbers[ngram[:-1]]) for ngram in ngrams if len(ngram) == length], int)
        for length in (2, 3)
    }
    for length in (2, 3):
        whole, prefix = longer[length].reshape(-1, 2).T
        windows[whole] += windows[prefix]
    for length in (3, 2):
        whole, prefix = longer[length].reshape(-1, 2).T
        is_used[prefix[is_used[whole]]] = True

    scripts = OPEN_TAGS_SHAPE[0]
    for length in (2, 3):
        sequences = np.arange(scripts**length)
        windows[SCRIPT_WINDOWS[length - 1] + sequences] += windows[SCRIPT_WINDOWS[length - 2] + sequences // scripts]
