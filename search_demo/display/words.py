"""The words of an analysis, as a person reads them."""

import sys
from collections.abc import Sequence

from morph_analyzer import Analyzer, Edge, Morpheme
from search_demo import terminal

DEFAULT_FLOOR = 0.01
_BAR_CELLS = 12
_MECAB_LEVELS = 4
_LONGEST_TABLE = 2000  # words; laying out more takes seconds


def likely_words(analyzer: Analyzer, text: str, theta: float, floor: float, content_only: bool = False) -> list[Edge]:
    """Returns each span that reaches the floor once, with its likeliest tag and the summed probability of its tags."""
    engine = analyzer._engine
    _, words = engine.weighted_words(text, theta, floor, content_only)
    columns = (words[name].tolist() for name in ("source_start", "source_end", "entry", "tag", "probability"))
    edges = (
        Edge(text[start:end], start, end, engine.morphemes.pos(entry, tag), probability)
        for start, end, entry, tag, probability in zip(*columns, strict=True)
    )
    return sorted(edges, key=lambda edge: (edge.start, -edge.probability))


def show_words(words: Sequence[Morpheme | Edge]) -> None:
    """Prints the words as a table on a terminal, or else as tab-separated lines, and then an empty line."""
    rows = [_cells(word) for word in words]
    if not sys.stdout.isatty() or not 0 < len(words) <= _LONGEST_TABLE:
        terminal.result("".join("\t".join(row) + "\n" for row in rows))
        return
    if isinstance(words[0], Edge):
        bars = [terminal.styled(bar(float(row[1])), "green") for row in rows]
        columns = "word", "probability", "part of speech", "start", "end", ""
        terminal.table(columns, [(*row, each) for row, each in zip(rows, bars, strict=True)], right=("start", "end"))
    else:
        terminal.table(("word", "part of speech", "lemma", "reading", ""), rows)
    terminal.result()


def show_as_mecab(words: Sequence[Morpheme]) -> None:
    """Prints a line for each word, and then EOS. We know no pronunciation, so its column repeats the reading."""
    for word in words:
        pos = (*word.pos, *[""] * _MECAB_LEVELS)[:_MECAB_LEVELS]
        features = *pos, word.conjugation_type, word.conjugation_form, word.lemma, word.reading, word.reading
        terminal.result(f"{word.surface}\t{','.join(map(_mecab_cell, features))}")
    terminal.result("EOS")


def _mecab_cell(feature: str) -> str:
    return '"' + feature.replace('"', '""') + '"' if "," in feature or '"' in feature else feature or "*"


def as_record(word: Morpheme | Edge) -> dict[str, object]:
    """Returns the word's fields for JSON, with a Morpheme's attributes outside its tuple."""
    return word._asdict() | (vars(word) if isinstance(word, Morpheme) else {})


def bar(share: float) -> str:
    """Draws a share from 0 to 1 as a bar of block characters, which is never quite empty."""
    cells, eighths = divmod(max(round(share * _BAR_CELLS * 8), 1), 8)
    return "█" * cells + " ▏▎▍▌▋▊▉"[eighths].strip()


def probability_text(probability: float) -> str:
    return f"{probability:.3f}" if probability >= 0.001 else f"{probability:.0e}"


def _cells(word: Morpheme | Edge) -> tuple[str, ...]:
    pos = "-".join(word.pos)
    if isinstance(word, Edge):
        return word.surface, probability_text(word.probability), pos, str(word.start), str(word.end)
    return word.surface, pos, word.lemma, word.reading, "unknown" if word.is_unknown else ""
