"""What `analyze` and `score` print about bunsetsu."""

from collections.abc import Sequence
from enum import Enum
from typing import Any

from corpora import Sentence
from morph_analyzer import Analyzer, InputError
from morph_analyzer.models.model import Model
from search_demo import terminal

_LABELS = {
    "best": "Best",
    "backward": "Backward longest match",
    "forward": "Forward longest match",
    "corrected": "Backward, corrected",
}


class BunsetsuMethod(str, Enum):
    best = "best"
    forward = "forward"
    backward = "backward"
    corrected = "corrected"
    merged = "merged"


def show_bunsetsu(analyzer: Analyzer, text: str, method: BunsetsuMethod, as_json: bool) -> None:
    """Prints a text's bunsetsu with spaces between them. The merged method shows choices as {全部門で | 全部 門で}."""
    if method is not BunsetsuMethod.merged:
        bunsetsu = analyzer.bunsetsu(text, method.value)
        record: dict[str, Any] = {"bunsetsu": bunsetsu}
        shown = " ".join(bunsetsu)
    else:
        record = {"choices": analyzer.bunsetsu_choices(text)}
        stretches = ([" ".join(way) for way in ways] for ways in record["choices"])
        shown = " ".join(ways[0] if len(ways) == 1 else f"{{{' | '.join(ways)}}}" for ways in stretches)
    if as_json:
        terminal.json_line({"text": text, **record})
    else:
        terminal.result(shown)


def show_bunsetsu_scores(model: Model, sentences: Sequence[Sentence], as_json: bool) -> None:
    from morph_analyzer.bunsetsu.divider import divider_of
    from morph_analyzer.engine import Engine
    from morph_analyzer.training.bunsetsu.scoring import score_method, score_set

    marked = [sentence for sentence in sentences if sentence.bunsetsu]
    if not marked:
        raise InputError("the corpus marks no bunsetsu; give one in KNP's format, or CoNLL-U with BunsetuBILabel")
    divider = divider_of(Engine(model))
    methods = {method: score_method(divider, marked, method) for method in (_LABELS if divider.learnt else ["best"])}
    merged = score_set(divider, marked) if divider.learnt else None
    count = sum(len(sentence.bunsetsu) for sentence in marked)
    if as_json:
        figures = {method: scores._asdict() for method, scores in methods.items()}
        terminal.json_line(
            {"sentences": len(marked), "bunsetsu": count, **figures, "merged": merged and merged._asdict()}
        )
        return
    rows = [[_LABELS[method], f"{f1:.2f}", f"{right:.1f}%"] for method, (f1, right) in methods.items()]
    columns = ["", "F1", "Sentences right"]
    terminal.table(columns, rows, title=f"{len(marked):,} sentences, {count:,} bunsetsu", right=columns[1:])
    if merged:
        terminal.result(
            f"The merged set holds the right division of {merged.holds_right:.1f}% of the sentences, "
            f"and has {merged.mean_size:.2f} answers on average."
        )
