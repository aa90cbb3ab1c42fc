"""Kudo (2005), table 2: Naive Bayes on samples of 200, 1,000 and 10,000 texts, as θ falls."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from corpora.tasks import read_classification
from morph_analyzer.errors import InputError
from morph_analyzer.sklearn import ExpectedCountVectorizer, bayes
from morph_analyzer.sklearn.settings import TUNED_FOR_CLASSES
from search_demo import terminal
from search_demo.display import theta_label
from search_demo.measuring.experiments import bags, plots
from search_demo.measuring.experiments.figures import Table, estimate, lead, mean

SETS = ("livedoor-titles", "massive-ja", "kyoto-wiki")
SWEEP = (math.inf, 1.0, 0.5, 0.1, 0.01)
SIZES = (200, 1000, 10_000)
SIZES_IN_THE_MEAN = (200, 1000)  # Not every set has 10,000 texts.
MOST_SAMPLES = 10
FOLDS = 5
DEFAULTS, TUNED = "Defaults", "With extra terms"

Hits = dict[tuple[str, int], np.ndarray]  # by set and size: whether each sampled text got its label


def run(folder: Path, split: str, model: str, plot_folder: Path | None) -> Iterator[Table]:
    kudo, defaults = bags.kudo_vectorizer(model, content_only=False), ExpectedCountVectorizer(model=model)
    tuned = ExpectedCountVectorizer(model=model, **TUNED_FOR_CLASSES)
    counters = bags.peer_counters()
    sweep: defaultdict[float, Hits] = defaultdict(dict)
    systems: defaultdict[str, Hits] = defaultdict(dict)
    for name in bags.sets_at_hand(folder, SETS):
        texts, labels = read_classification(folder, name, split)
        if len(texts) < SIZES[0]:
            raise InputError(f"{name} has only {len(texts)} {split} texts; run `whoosh-lattice corpora check`")
        samples = Samples(name, texts, labels)
        for theta, counts in terminal.track(zip(SWEEP, kudo._sweep(texts, SWEEP)[1], strict=True), name, len(SWEEP)):
            sweep[theta] |= samples.hits(counts)
        systems[TUNED] |= samples.hits(tuned._sweep(texts, [tuned.theta])[1][0])
        ours = defaults._sweep(texts, (defaults.theta, math.inf))[1]
        for system, counts in zip((DEFAULTS, f"{DEFAULTS}, θ = ∞"), ours, strict=True):
            systems[system] |= samples.hits(counts)
        for peer, count in terminal.track(counters.items(), f"{name}, peers"):
            systems[peer] |= samples.hits(count(texts))

    rows = [{"θ": theta_label(theta), **_figures(hits)} for theta, hits in sweep.items()]
    for row, hits in list(zip(rows, sweep.values(), strict=True))[1:]:
        row["against ∞"] = lead(_in_the_mean(hits), _in_the_mean(sweep[math.inf]))
    yield Table(f"Classification on single words, as in the paper ({split})", rows)
    rows = [{"system": system, **_figures(hits)} for system, hits in systems.items()]
    for row, hits in list(zip(rows, systems.values(), strict=True))[2:]:
        row["our lead"] = lead(_in_the_mean(systems[DEFAULTS]), _in_the_mean(hits))
        row["with extra terms"] = lead(_in_the_mean(systems[TUNED]), _in_the_mean(hits))
    yield Table(f"Classification beside the peers ({split})", rows)
    if plot_folder:
        plots.classification_sweep(
            plot_folder, {key: {theta: estimate([sweep[theta][key]]) for theta in SWEEP} for key in sweep[math.inf]}
        )


class Samples:
    """Up to ten disjoint samples of each size, with their cross-validation folds. All systems are scored on these."""

    def __init__(self, name: str, texts: list[str], labels: list[str]) -> None:
        self._name = name
        self._classes = np.unique(labels, return_inverse=True)[1]
        self._samples: defaultdict[int, list[tuple[np.ndarray, np.ndarray]]] = defaultdict(list)
        for size in SIZES:
            shuffled = np.random.RandomState(size).permutation(len(texts))
            for number in range(min(MOST_SAMPLES, len(texts) // size)):
                rows = shuffled[number * size : (number + 1) * size]
                folds = bayes.assign_folds([texts[row] for row in rows], self._classes[rows], FOLDS, seed=number)
                self._samples[size].append((rows, folds))

    def hits(self, counts: sparse.csr_matrix) -> Hits:
        """Returns whether each sampled text is labelled correctly when held out, at the best smoothing for its size."""
        found = {}
        for size, samples in self._samples.items():
            by_smoothing = np.hstack([self._validate(counts, rows, folds) for rows, folds in samples])
            found[self._name, size] = by_smoothing[by_smoothing.sum(axis=1).argmax()]
        return found

    def _validate(self, counts: sparse.csr_matrix, rows: np.ndarray, folds: np.ndarray) -> np.ndarray:
        sample, classes = counts[rows], self._classes[rows]
        sample = sample[:, np.flatnonzero(sample.getnnz(axis=0))]  # Only for speed.
        return bayes.held_out_log_joints(sample, classes, folds, bayes.SMOOTHINGS).argmax(axis=2) == classes


def _in_the_mean(hits: Hits) -> list[np.ndarray]:
    return [items for (_, size), items in hits.items() if size in SIZES_IN_THE_MEAN]


def _figures(hits: Hits) -> dict[str, Any]:
    cells = {f"{name.partition('-')[0]} {size:,}": mean([items]) for (name, size), items in hits.items()}
    return {**cells, "mean to 1,000": estimate(_in_the_mean(hits))}
