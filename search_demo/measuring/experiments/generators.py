"""Kaji and Kitsuregawa (2014), table 4 and figures 2 and 3: pruning against the pipeline, under one reranker."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.method import PipelineMethod, PruningMethod
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import load_model
from morph_analyzer.training.scoring import Scorer
from morph_analyzer.training.tuning import KEPT_CHOICES, choose_pruning, smallest_covering
from morph_analyzer.worker import Worker
from search_demo import terminal
from search_demo.measuring.experiments.figures import Table
from search_demo.measuring.experiments.segmented import corpus_for, milliseconds

LONGEST_WORDS = (5, 10, 20)
_ALPHAS = tuple(2**power for power in range(9))
_ALPHA_OF_FIGURE_2 = 32
_RESAMPLES = 1000
_SIGNIFICANT = 0.01


def run(corpora: Path, split: str, model_name: str, plots: Path | None) -> Iterator[Table]:
    # Back-transliteration adds edges and time of its own, which would blur the comparison.
    model = replace(load_model(model_name), method=PipelineMethod(), transliteration=None)
    corpus = corpus_for(model, corpora)
    sentences = corpus.read(split)
    scorer = Scorer(sentences, model)
    terminal.message(f"Choosing k, α and β on the development split of {corpus.name}")
    systems = _systems(model, Scorer(corpus.read("dev"), model))
    title = f"{corpus.name}, {len(sentences):,} sentences; † is worse than the best at p < {_SIGNIFICANT}"
    yield Table(title, list(_rows(systems, scorer, len(sentences))), decimals=2)
    if plots:
        from search_demo.measuring.experiments.plots import candidates_by_length, coverage_by_size

        coverage_by_size(plots, _coverage_curves(model, scorer, len(sentences)))
        workers = {name: Worker(system) for name, system in systems.items() if "margins" not in name}
        candidates = {name: [worker.generate(each.text) for each in sentences] for name, worker in workers.items()}
        candidates_by_length(plots, [len(each.text) for each in sentences], candidates)


def bootstrap(counts: Sequence[np.ndarray]) -> np.ndarray:
    """Returns each system's paired bootstrap p-value for having a lower F1 than the best, given `sentence_counts`."""
    stacked = np.array(counts)
    size = stacked.shape[1]
    draws = np.random.default_rng(0).multinomial(size, np.full(size, 1 / size), _RESAMPLES)
    totals, resampled = stacked.sum(axis=1), draws @ stacked
    f1 = resampled[..., 0] / resampled[..., 1]
    return np.asarray(np.mean(f1[np.argmax(totals[:, 0] / totals[:, 1])] <= f1, axis=1))


def _systems(model: Model, dev: Scorer) -> dict[str, Model]:
    """Returns the generators tuned as in Kaji and Kitsuregawa (2014), section 6.3, and last the model's own."""
    methods = [choose_pruning(model, dev, longest) for longest in LONGEST_WORDS]
    beams = [Beam(alpha, beta) for alpha, beta in product(_ALPHAS, KEPT_CHOICES)]
    beam = smallest_covering({beam: dev.score(model, beam=beam) for beam in beams})
    return {
        **{f"pruning K={each.longest} k={each.kept}": replace(model, method=each) for each in methods},
        f"pipeline α={beam.alpha} β={beam.beta}": replace(model, beam=beam),
        "pipeline with margins": model,
    }


def _rows(systems: dict[str, Model], scorer: Scorer, sentences: int) -> Iterator[dict[str, object]]:
    chances = bootstrap([scorer.sentence_counts(system) for system in systems.values()])
    workers = [Worker(system) for system in systems.values()]
    times = milliseconds([work for worker in workers for work in (worker.generate, worker.split)], scorer.text)
    for row, (name, system) in enumerate(systems.items()):
        scores, chance = scorer.score(system), float(chances[row])
        yield {
            "generator": name,
            "lattice ms": times[2 * row],
            "total ms": times[2 * row + 1],
            "candidates": workers[row].generate(scorer.text) / sentences,
            "F1": scores.tagged_f1,
            "p": chance,
            "worse": "†" if chance < _SIGNIFICANT else "",
            "size": scores.edges_per_character * scorer.characters / sentences,
        }


def _coverage_curves(model: Model, scorer: Scorer, sentences: int) -> dict[str, list[tuple[float, float]]]:
    """Returns (edges per sentence, gold coverage) curves. Like Kaji and Kitsuregawa (2014), it leaves out K = 10."""
    families = {
        f"pruning, K = {longest}": [replace(model, method=PruningMethod(longest, kept)) for kept in KEPT_CHOICES]
        for longest in (LONGEST_WORDS[0], LONGEST_WORDS[-1])
    }
    families[f"pipeline, α = {_ALPHA_OF_FIGURE_2}"] = [
        replace(model, beam=Beam(_ALPHA_OF_FIGURE_2, beta)) for beta in KEPT_CHOICES
    ]
    length = scorer.characters / sentences
    return {
        name: [(scores.edges_per_character * length, scores.edge_coverage) for scores in map(scorer.score, systems)]
        for name, systems in families.items()
    }
