"""The tables that `align`, `classify` and `demo` print."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from search_demo import terminal

if TYPE_CHECKING:
    from morph_analyzer.sklearn import Match

_FIGURES = ("precision", "recall", "f1")


def match_rows(summaries: Sequence[str], matches: Sequence[Sequence[Match]]) -> Iterator[tuple[Any, ...]]:
    """Yields (summary number, summary, score, source number, source) for each match. Numbers start at 1."""
    for number, (summary, found) in enumerate(zip(summaries, matches, strict=True), 1):
        if not found:
            yield number, summary, 0.0, None, None
        for match in found:
            yield number, summary, match.score, match.position + 1, match.sentence


def show_matches(summaries: Sequence[str], matches: Sequence[Sequence[Match]]) -> None:
    rows, previous = [], None
    for number, summary, score, position, sentence in match_rows(summaries, matches):
        left = (None, None) if number == previous else (number, summary)
        rows.append((*left, f"{score:.3f}", position, sentence or "(no sentence shares a word with it)"))
        previous = number
    terminal.table(("#", "summary", "score", "#", "source"), rows, right=("#", "score"))


def class_figures(truth: Sequence[str], predicted: Sequence[str]) -> dict[str, Any]:
    from sklearn.metrics import accuracy_score, precision_recall_fscore_support

    sizes = Counter(truth)
    labels = sorted({*truth, *predicted})
    columns = precision_recall_fscore_support(truth, predicted, labels=labels, average=None, zero_division=0)[:3]
    classes = {
        label: {"texts": sizes[label], **dict(zip(_FIGURES, map(float, figures), strict=True))}
        for label, *figures in zip(labels, *columns, strict=True)
    }
    accuracy, macro_f1 = float(accuracy_score(truth, predicted)), float(columns[2].mean())
    return {"texts": len(truth), "accuracy": accuracy, "macro_f1": macro_f1, "classes": classes}


def show_figures(figures: dict[str, Any], method: str) -> None:
    rows = [
        (label, f"{each['texts']:,}", *(f"{each[name]:.3f}" for name in _FIGURES))
        for label, each in figures["classes"].items()
    ]
    terminal.table(("class", "texts", *_FIGURES), rows, right=("texts", *_FIGURES))
    overall = f"Accuracy {figures['accuracy']:.1%}, macro F1 {figures['macro_f1']:.3f}"
    terminal.result(f"\n{overall} on {figures['texts']:,} texts ({method})")


def show_top_words(top: dict[Any, list[tuple[str, float]]]) -> None:
    rows = [(label, " ".join(word for word, _ in words)) for label, words in top.items()]
    terminal.table(("class", "words that weigh most"), rows)
