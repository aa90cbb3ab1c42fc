"""The experiments' plots, as SVG files that come out the same each time."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from search_demo import terminal
from search_demo.display import theta_label
from search_demo.measuring.experiments.figures import Estimate


def alignment_sweep(folder: Path, accuracies: dict[float, Estimate]) -> None:
    figure = Figure((5.5, 3.6), layout="constrained")
    axes = figure.subplots()
    _curve(axes, accuracies)
    axes.set(title="Alignment on single content words", ylabel="accuracy (%), with 95% interval")
    _save(figure, folder / "alignment-sweep.svg")


def alignment_ranks(folder: Path, best_path: np.ndarray, marginal: np.ndarray, theta: float) -> None:
    figure = Figure((4.6, 4.6), layout="constrained")
    axes = figure.subplots()
    points, counts = np.unique(np.c_[best_path, marginal], axis=0, return_counts=True)
    limits = (0.7, 1.4 * points.max())
    axes.plot(limits, limits, color="0.6", linewidth=0.8)
    axes.scatter(points[:, 0], points[:, 1], s=10 * np.sqrt(counts), alpha=0.5, linewidths=0)
    title = f"{np.sum(marginal < best_path)} summaries gain (below the line), {np.sum(marginal > best_path)} lose"
    axes.set_title(title, fontsize="medium")
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
    axes.set(xlabel="rank of the right sentence at θ = ∞", ylabel=f"rank at θ = {theta:g}")
    _save(figure, folder / "alignment-ranks.svg")


def classification_sweep(folder: Path, curves: dict[tuple[str, int], dict[float, Estimate]]) -> None:
    names = list(dict.fromkeys(name for name, _ in curves))
    figure = Figure((1 + 3 * len(names), 3.6), layout="constrained")
    panels = dict(zip(names, figure.subplots(1, len(names), sharey=True, squeeze=False)[0], strict=True))
    for (name, size), accuracies in curves.items():
        _curve(panels[name], accuracies, f"{size:,} texts")
        panels[name].set_title(name)
    panels[names[0]].set_ylabel("accuracy (%), with 95% interval")
    figure.legend(*panels[names[-1]].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    _save(figure, folder / "classification-sweep.svg")


def coverage_by_size(folder: Path, curves: dict[str, list[tuple[float, float]]]) -> None:
    figure = Figure((5.5, 3.6), layout="constrained")
    axes = figure.subplots()
    for name, points in curves.items():
        axes.plot(*zip(*points, strict=True), marker="o", markersize=4, label=name)
    axes.set(xlabel="edges a sentence, at k or β = 1, 2, 4, 8, 16", ylabel="gold edges in the lattice (%)")
    axes.legend(frameon=False)
    _save(figure, folder / "lattice-coverage.svg")


def candidates_by_length(folder: Path, lengths: list[int], candidates: dict[str, list[int]]) -> None:
    """Plots candidate words against sentence length. The last system also gets its own panel, as it has far fewer."""
    figure = Figure((8, 3.6), layout="constrained")
    together, alone = figure.subplots(1, 2)
    distinct, group = np.unique(lengths, return_inverse=True)
    for name, counts in candidates.items():
        means = np.bincount(group, counts) / np.bincount(group)
        (dots,) = together.plot(distinct, means, ".", markersize=4, label=name)
    alone.plot(distinct, means, ".", markersize=4, color=dots.get_color())
    alone.set_title(name, fontsize="medium")
    together.legend(frameon=False, markerscale=2)
    figure.supxlabel("characters in the sentence", fontsize="medium")
    together.set_ylabel("mean candidate words")
    _save(figure, folder / "lattice-candidates.svg")


def _curve(axes: Any, accuracies: dict[float, Estimate], label: str | None = None) -> None:
    values, lows, highs = zip(*accuracies.values(), strict=True)
    steps = [theta_label(theta) for theta in accuracies]
    axes.plot(steps, values, marker="o", markersize=4, label=label)
    axes.fill_between(steps, lows, highs, alpha=0.2)
    axes.set_xlabel("θ")


def _save(figure: Figure, path: Path) -> None:
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": path.name}):
        figure.savefig(path, metadata={"Date": None})
    terminal.message(f"Wrote {path}")
