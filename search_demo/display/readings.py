"""The scores of readings, lemmas and long units."""

from collections.abc import Sequence

from corpora import Sentence
from corpora.readings import ReadSentence
from morph_analyzer import InputError
from morph_analyzer.engine import Engine
from morph_analyzer.models.context import LONG_UNITS_FILE
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import folder_of
from search_demo import terminal
from search_demo.measuring import readings


def show_reading_scores(model: Model, sentences: Sequence[ReadSentence], peers: Sequence[str], as_json: bool) -> None:
    if not any(sentence.ruby for sentence in sentences):
        raise InputError('readings are scored on runs of kanji; give each sentence "ruby": [[start, end, kana], ...]')
    errors = {name: readings.misread_runs(each, sentences) for name, each in _tokenizers(model, peers, "C").items()}
    runs = errors["ours"].total
    if as_json:
        misread = {name: each.wrong for name, each in errors.items()}
        terminal.json_line({"sentences": len(sentences), "kanji_runs": runs, "misread": misread})
    else:
        rows = [(name, f"{each.wrong:,}", f"{each.wrong / runs:.2%}") for name, each in errors.items()]
        title = f"{len(sentences):,} sentences, {runs:,} runs of kanji"
        terminal.table(("", "misread", "share"), rows, title=title, right=("misread", "share"))


def word_scores(
    model: Model, sentences: Sequence[Sentence], peers: Sequence[str]
) -> tuple[dict[str, object], list[str]]:
    """Returns the figures for lemmas and long units that the corpus and model allow, and a sentence about each."""
    figures: dict[str, object] = {}
    lines = []
    tokenizers = _tokenizers(model, peers, "A")
    errors = dict(zip(tokenizers, readings.wrong_lemmas(list(tokenizers.values()), sentences), strict=True))
    if total := errors["ours"].total:
        figures |= {"inflecting_words": total, "lemma_errors": {name: each.wrong for name, each in errors.items()}}
        counts = ", ".join(f"{name} {each.wrong:,}" for name, each in errors.items())
        lines.append(f"Lemma errors, in {total:,} verbs and adjectives that are cut right: {counts}.")
    if any(sentence.long_units for sentence in sentences) and (folder_of(model) / LONG_UNITS_FILE).exists():
        engine = Engine(model)
        plain, tagged = readings.long_unit_f1(lambda text: engine.tokenize(text, "long"), sentences)
        figures |= {"long_unit_f1": plain, "tagged_long_unit_f1": tagged}
        lines.append(f"Long-unit F1: {plain:.2f}; with tags, {tagged:.2f}.")
    return figures, lines


def _tokenizers(model: Model, peers: Sequence[str], sudachi_mode: str) -> dict[str, readings.Tokenizer]:
    loaders = {"MeCab": readings.mecab_tokenizer, "Sudachi": lambda: readings.sudachi_tokenizer(sudachi_mode)}
    return {"ours": Engine(model).tokenize, **{name: loaders[name]() for name in peers}}
