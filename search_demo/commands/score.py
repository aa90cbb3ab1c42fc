"""`score`: how well a model segments, tags and reads a corpus."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from corpora import Sentence
from morph_analyzer import InputError
from morph_analyzer.engine import with_method, with_transliteration
from morph_analyzer.extras import require_extra
from morph_analyzer.models.storage import load_model
from morph_analyzer.training.scoring import Bin, Scorer, Scores, calibration_error
from search_demo import terminal
from search_demo.commands._method_option import Method, Transliteration
from search_demo.display.bunsetsu import show_bunsetsu_scores
from search_demo.display.readings import show_reading_scores, word_scores
from search_demo.inputs.annotated import Corpora, Encoding, Format, read_corpora
from search_demo.inputs.readings import holds_json_lines, read_kana
from search_demo.measuring import peers

_ROWS = {
    "word_f1": "Word F1",
    "tagged_f1": "Word-and-tag F1",
    "unknown_recall": "Recall of unknown words",
    "edges_per_character": "Edges a character",
    "word_coverage": "Gold words in the lattice",
    "edge_coverage": "Gold words with their tags in the lattice",
}


def score(
    corpora: Corpora,
    model: Annotated[str, typer.Option(help="A shipped model's name, or a trained model's folder.")] = "ja",
    method: Method = None,
    transliteration: Transliteration = True,
    mecab: Annotated[bool, typer.Option("--mecab", help="Also score MeCab with UniDic.")] = False,
    sudachi: Annotated[bool, typer.Option("--sudachi", help="Also score Sudachi's lemmas and readings.")] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the reliability curve, as .svg or .png.")
    ] = None,
    bunsetsu: Annotated[
        bool, typer.Option("--bunsetsu", help="Score bunsetsu in place of words, by every method.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object.")] = False,
    corpus_format: Format = None,
    encoding: Encoding = None,
) -> None:
    """Measure a model on a segmented corpus: F1, lattice coverage, calibration, lemmas and long units.

    Given JSON Lines with ruby in place of a corpus, it counts the runs of kanji that are misread.
    """
    loaded = with_transliteration(with_method(load_model(model), method), transliteration)
    named_peers = [name for name, is_wanted in (("MeCab", mecab), ("Sudachi", sudachi)) if is_wanted]
    if corpus_format is None and holds_json_lines(corpora[0], encoding):
        if bunsetsu or plot:
            raise InputError("--bunsetsu and --plot need a segmented corpus; leave them out to score readings")
        show_reading_scores(loaded, read_kana(corpora, encoding), named_peers, as_json)
        return
    sentences = read_corpora(corpora, corpus_format, encoding)
    if bunsetsu:
        if named_peers or plot:
            raise InputError("--sudachi, --mecab and --plot are about words; leave them out, or --bunsetsu")
        show_bunsetsu_scores(loaded, sentences, as_json)
        return
    scorer = Scorer(sentences, loaded)
    narrow, wide = scorer.score(loaded), scorer.score(loaded, wide=True)
    columns = {"narrow": _figures(narrow), "wide": _figures(wide)}
    if mecab:
        columns["MeCab"] = _figures(scorer.score_peer(list(_mecab_analyses(sentences))))
    if not scorer.shares_tags:
        terminal.warning("the corpus and the model have different tags, so only words are scored")
        for column in columns.values():
            column.update(tagged_f1=None, edge_coverage=None)
    figures, remarks = word_scores(loaded, sentences, named_peers) if scorer.shares_tags else ({}, [])
    bins = scorer.reliability(loaded)
    differing, error = scorer.sentences_that_differ(narrow, wide), calibration_error(bins)
    if plot:
        _draw_reliability(bins, plot)

    if as_json:
        totals = {"sentences": len(sentences), "words": len(scorer.words), "best_paths_differ": differing}
        curve = {"calibration_error": _or_none(error), "reliability": [each._asdict() for each in bins]}
        terminal.json_line({**totals, **columns, **curve, **figures})
        return
    rows = [[label, *(_cell(column[name]) for column in columns.values())] for name, label in _ROWS.items()]
    title = f"{len(sentences):,} sentences, {len(scorer.words):,} words, {len(scorer.unknown):,} of them unknown"
    terminal.table(["", *columns], rows, title=title, right=columns)
    terminal.result(f"The narrow and wide best paths differ in {differing:.1f}% of the sentences.")
    if bins:
        terminal.result(f"Calibration error at θ = 1: {error:.3f}, over {sum(each.spans for each in bins):,} spans.")
    for remark in remarks:
        terminal.result(remark)


def _figures(scores: Scores) -> dict[str, float | None]:
    return {name: _or_none(getattr(scores, name)) for name in _ROWS}


def _or_none(figure: float) -> float | None:
    return None if math.isnan(figure) else figure


def _cell(figure: float | None) -> str:
    return "" if figure is None else f"{figure:.2f}"


def _mecab_analyses(sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    for sentence in sentences:
        words = [word for word in peers.mecab_unidic()(sentence.text) if word.surface.strip()]
        tags = [tuple(level for level in word.feature[:4] if level != "*") for word in words]
        yield Sentence(sentence.text, [word.surface for word in words], tags, [], [])


def _draw_reliability(bins: Sequence[Bin], path: Path) -> None:
    figure = require_extra("matplotlib.figure", "ml", "--plot").Figure(figsize=(4.2, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="0.6", linestyle="--", linewidth=1)
    axes.plot([each.probability for each in bins], [each.share_gold for each in bins], marker="o")
    for each in bins:
        place = (each.probability, each.share_gold)
        axes.annotate(each.spans, place, xytext=(4, -11), textcoords="offset points", fontsize=8, color="0.4")
    axes.set(xlabel="Probability at θ = 1", ylabel="Share that are gold words", xlim=(0, 1), ylim=(0, 1))
    axes.set_title("Reliability, with the spans in each bin", fontsize=10)
    if path.suffix.lower() not in (".svg", ".png", ".pdf"):
        path = path.with_name(f"{path.name}.png")
    figure.savefig(path)
