"""Kudo (2005), figures 3 and 4: aligning summaries with their sources, as θ falls."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from corpora.tasks import read_alignment
from morph_analyzer.sklearn import ExpectedCountVectorizer
from morph_analyzer.sklearn.settings import TUNED_FOR_ALIGNMENT
from morph_analyzer.sklearn.similarity import LabelledSet
from search_demo import terminal
from search_demo.display import theta_label
from search_demo.measuring.experiments import bags, plots
from search_demo.measuring.experiments.figures import Table, estimate, lead, mean

SETS = ("poliinfo-hard", "matcha")
SWEEP = (math.inf, 1.0, 0.3, 0.1, 0.05, 0.03, 0.01, 0.0)
CHOICES = (0.3, 0.1, 0.03)

Ranks = list[np.ndarray]  # for each set, the rank of each summary's first right candidate


def run(folder: Path, split: str, model: str, plot_folder: Path | None) -> Iterator[Table]:
    names = bags.sets_at_hand(folder, SETS)
    dev, scored = ([LabelledSet(read_alignment(folder, name, part)) for name in names] for part in ("dev", split))

    kudo = bags.kudo_vectorizer(model, content_only=True)
    sweep = _sweep(kudo, scored, SWEEP, (False,))[False]
    chosen = _best(_sweep(kudo, dev, CHOICES, (False,))[False])
    yield Table(
        f"Alignment on single content words, as in the paper ({split})", _against_infinity(names, sweep, chosen)
    )
    if plot_folder:
        plots.alignment_sweep(plot_folder, {theta: estimate(_hits(ranks)) for theta, ranks in sweep.items()})
        plots.alignment_ranks(plot_folder, np.concatenate(sweep[math.inf]), np.concatenate(sweep[chosen]), chosen)

    words = ExpectedCountVectorizer(ngram_range=(1, 1), content_only=True, model=model)
    sweep = _sweep(words, scored, (math.inf, *CHOICES), (False,))[False]
    chosen = _best(_sweep(words, dev, CHOICES, (False,))[False])
    yield Table(f"The same with the default power, {words.power:g} ({split})", _against_infinity(names, sweep, chosen))
    yield from _beside_the_peers(names, dev, scored, split, model)


def _against_infinity(names: list[str], sweep: dict[float, Ranks], chosen: float) -> list[dict[str, Any]]:
    rows = []
    for theta, ranks in sweep.items():
        row = {"θ": theta_label(theta) + " (chosen on dev)" * (theta == chosen), **_figures(names, ranks)}
        rows.append(row | ({} if theta == math.inf else {"against ∞": lead(_hits(ranks), _hits(sweep[math.inf]))}))
    return rows


def _beside_the_peers(
    names: list[str], dev: list[LabelledSet], scored: list[LabelledSet], split: str, model: str
) -> Iterator[Table]:
    defaults = ExpectedCountVectorizer(content_only=True, model=model)
    on_dev = _sweep(defaults, dev, CHOICES, (False, True))
    ours = _sweep(defaults, scored, (*CHOICES, math.inf), (False, True))
    tuned = ExpectedCountVectorizer(content_only=True, model=model, **TUNED_FOR_ALIGNMENT)
    with_extras = _sweep(tuned, scored, (tuned.theta,), (False, True))
    counts = {
        peer: [count(labelled.sentences) for labelled in scored]
        for peer, count in terminal.track(bags.peer_counters().items(), "Peers")
    }
    for idf in (False, True):
        chosen = _best(on_dev[idf])
        best = ours[idf][chosen]
        others = {"Defaults, θ = ∞": ours[idf][math.inf]} | {
            peer: [labelled.ranks(matrix, idf) for labelled, matrix in zip(scored, matrices, strict=True)]
            for peer, matrices in counts.items()
        }
        extras = with_extras[idf][tuned.theta]
        rows = [
            {"system": f"With extra terms, θ = {tuned.theta:g}", **_figures(names, extras)},
            {"system": f"Defaults, θ = {chosen:g} (chosen on dev)", **_figures(names, best)},
        ]
        for name, ranks in others.items():
            leads = {"our lead": lead(_hits(best), _hits(ranks)), "with extra terms": lead(_hits(extras), _hits(ranks))}
            rows.append({"system": name, **_figures(names, ranks), **leads})
        yield Table(f"Alignment beside the peers, {'with idf' if idf else 'raw counts'} ({split})", rows)


def _sweep(
    vectorizer: ExpectedCountVectorizer, sets: list[LabelledSet], thetas: tuple[float, ...], idfs: tuple[bool, ...]
) -> dict[bool, dict[float, Ranks]]:
    ranks: dict[bool, dict[float, Ranks]] = {idf: {theta: [] for theta in thetas} for idf in idfs}
    for labelled in terminal.track(sets, "Aligning"):
        for theta, counts in zip(thetas, vectorizer._sweep(labelled.sentences, thetas)[1], strict=True):
            for idf in idfs:
                ranks[idf][theta].append(labelled.ranks(counts, idf))
    return ranks


def _best(sweep: dict[float, Ranks]) -> float:
    return max(sweep, key=lambda theta: mean(_hits(sweep[theta])))


def _hits(ranks: Ranks) -> list[np.ndarray]:
    return [each == 1 for each in ranks]


def _figures(names: list[str], ranks: Ranks) -> dict[str, Any]:
    by_set = {name: mean([hits]) for name, hits in zip(names, _hits(ranks), strict=True)}
    mean_rank = round(float(np.mean([each.mean() for each in ranks])), 2)
    return {**by_set, "accuracy": estimate(_hits(ranks)), "mean rank": mean_rank}
