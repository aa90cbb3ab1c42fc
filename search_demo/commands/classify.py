"""`classify`: a classifier over expected counts, for a user's own texts."""

from __future__ import annotations

import json
import sys
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from morph_analyzer.errors import InputError
from morph_analyzer.models.container import is_container
from search_demo import terminal
from search_demo.commands import _mining_options as options
from search_demo.display import mining, theta_label
from search_demo.display.spreadsheet import write_spreadsheet
from search_demo.inputs.labels import unify_labels
from search_demo.inputs.tables import Item
from search_demo.inputs.texts import STANDARD_INPUT, Layout, read_items

if TYPE_CHECKING:
    from morph_analyzer.sklearn import TextClassifier

_SHOWN_CHARACTERS = 60


class Action(str, Enum):
    TRAIN = "train"
    TEST = "test"
    PREDICT = "predict"
    SHOW = "show"


class Method(str, Enum):
    BAYES = "bayes"
    LINEAR = "linear"


_USAGE = {
    Action.TRAIN: ("DATA", (1,)),
    Action.TEST: ("CLASSIFIER DATA", (2,)),
    Action.PREDICT: ("CLASSIFIER [DATA]", (1, 2)),
    Action.SHOW: ("CLASSIFIER", (1,)),
}


def classify(
    action: Annotated[Action, typer.Argument(metavar="train|test|predict|show")],
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...")],
    save: Annotated[Path | None, typer.Option(dir_okay=False, help="For train: where to save the classifier.")] = None,
    method: Annotated[
        Method | None, typer.Option(help="For train: Naive Bayes, the default, or a linear model on tf-idf.")
    ] = None,
    extra_terms: options.ExtraTerms = False,
    theta: Annotated[str | None, typer.Option(help="For train: a number, inf for the best path, or auto.")] = None,
    smoothing: Annotated[float | None, typer.Option(help="For train. Default: chosen by cross-validation.")] = None,
    folds: Annotated[int, typer.Option(min=2, help="For train: the folds of each cross-validation.")] = 5,
    validate: Annotated[bool, typer.Option(help="For train: report cross-validated figures.")] = True,
    words: Annotated[
        int, typer.Option(min=0, max=100, help="How many of each class's weightiest words to print.")
    ] = 10,
    text_column: Annotated[str | None, typer.Option(help="Default: text, 本文 or the like.")] = None,
    label_column: Annotated[str | None, typer.Option(help="Default: label, category, ラベル or the like.")] = None,
    skip_empty: Annotated[bool, typer.Option("--skip-empty", help="Skip rows that lack a text or a label.")] = False,
    format_: options.Format = None,
    separator: options.Separator = None,
    output: options.Output = None,
    as_json: options.AsJson = False,
    model: options.Model = "ja",
    user_dictionary: options.UserDictionary = None,
    encoding: options.Encoding = None,
    jobs: options.Jobs = 1,
) -> None:
    """Train, cross-validate and apply a text classifier.

    \b
    classify train DATA [--save CLASSIFIER]   cross-validate, and learn from all of DATA
    classify test CLASSIFIER DATA             score it on other labelled texts
    classify predict CLASSIFIER [DATA]        label new texts; without DATA, those of standard input
    classify show CLASSIFIER                  its settings, and the words that weigh most

    DATA is any table that `index` reads, such as CSV, JSON or Excel, or a folder with one folder of text files a
    class; - is standard input. predict also reads one text a line.
    """
    from morph_analyzer.sklearn import ExpectedCountVectorizer, TextClassifier
    from morph_analyzer.sklearn.settings import TUNED_FOR_CLASSES

    usage, counts = _USAGE[action]
    if len(paths) not in counts:
        raise InputError(f"wrong number of paths; write `classify {action.value} {usage}`")
    for_training = {"save": save, "theta": theta, "smoothing": smoothing, "user-dictionary": user_dictionary}
    for_training |= {"method": method, "extra-terms": extra_terms or None, "model": None if model == "ja" else model}
    for name, value in for_training.items():
        if value is not None and action is not Action.TRAIN:
            raise InputError(f"--{name} is only for `classify train`; a saved classifier keeps its settings")
    if output and action is not Action.PREDICT:
        raise InputError("--output is only for `classify predict`; to keep a classifier, use --save")
    options.refuse_to_overwrite(save or output, *paths, user_dictionary)
    if save and save.is_file() and not is_container(save):
        raise InputError(f"{save} exists, and is not a saved classifier; give --save another name")
    layout = Layout(text_column, label_column, encoding, skip_empty, format_, separator)

    if action is Action.TRAIN:
        tuned = TUNED_FOR_CLASSES if extra_terms else {}
        classifier = TextClassifier(
            method="linear" if method is Method.LINEAR else "bayes",
            theta=None if theta is None else options.parse_theta(theta),
            smoothing="auto" if smoothing is None else smoothing,
            folds=folds,
            vectorizer=ExpectedCountVectorizer(model=model, user_dictionary=user_dictionary, n_jobs=jobs, **tuned),
        )
        figures = _train(classifier, read_items(paths[0], layout, labelled=True), validate)
        if save:
            classifier.save(save)
        _report(classifier, figures, f"{folds}-fold cross-validation", words, as_json)
        terminal.message(f"Saved {save}" if save else "Not saved; to keep this classifier, add --save FILE")
        return

    classifier = TextClassifier.load(paths[0])
    classifier.vectorizer_.set_params(n_jobs=jobs)
    if action is Action.SHOW:
        _report(classifier, {}, "", words, as_json)
    elif action is Action.TEST:
        _report(classifier, _test(classifier, read_items(paths[1], layout, labelled=True)), str(paths[1]), 0, as_json)
    else:
        data = paths[1] if len(paths) > 1 else STANDARD_INPUT
        if data == STANDARD_INPUT and sys.stdin and sys.stdin.isatty():
            terminal.message("Type one text a line, then Ctrl-D")
        _predict(classifier, read_items(data, layout, labelled=False), output, as_json)


def _train(classifier: TextClassifier, items: list[Item], validate: bool) -> dict[str, Any]:
    texts, labels = [item.text for item in items], unify_labels([item.label for item in items])
    with terminal.progress(f"Training on {len(items):,} texts"):
        if validate:
            return mining.class_figures(labels, classifier.fit_validate(texts, labels).tolist())
        classifier.fit(texts, labels)
    return {}


def _test(classifier: TextClassifier, items: list[Item]) -> dict[str, Any]:
    labels = unify_labels([item.label for item in items], map(str, classifier.classes_))
    if unknown := sorted(set(labels) - set(map(str, classifier.classes_))):
        terminal.warning(f"the classifier never saw {len(unknown):,} of these labels, such as {unknown[0][:40]!r}")
    return mining.class_figures(labels, list(map(str, classifier.predict([item.text for item in items]))))


def _report(classifier: TextClassifier, figures: dict[str, Any], method: str, words: int, as_json: bool) -> None:
    top = classifier.top_words(words) if words else {}
    if as_json:
        settings = {"theta": options.theta_json(classifier.theta_), "smoothing": classifier.smoothing_}
        settings["method"] = classifier.method
        terminal.json_line({**figures, **settings, "words": {label: dict(terms) for label, terms in top.items()}})
        return
    if figures:
        mining.show_figures(figures, method)
    learner = "linear on tf-idf" if classifier.smoothing_ is None else f"smoothing {classifier.smoothing_:g}"
    settings_line = f"θ = {theta_label(classifier.theta_)}, {learner}"
    terminal.result(f"{settings_line}, {classifier.vectorizer_._terms.size:,} terms")
    if top:
        terminal.result()
        mining.show_top_words(top)


def _predict(classifier: TextClassifier, items: list[Item], output: Path | None, as_json: bool) -> None:
    probabilities = classifier.predict_proba([item.text for item in items])
    labels = classifier.classes_[probabilities.argmax(axis=1)].tolist()
    results = list(zip(items, labels, probabilities.max(axis=1).round(4).tolist(), strict=True))
    columns = list(dict.fromkeys(name for item in items for name in item.cells))
    added = ["predicted", "probability"]
    while set(added) & set(columns):  # The data may be an earlier run's output.
        added = ["new_" + name for name in added]
    if output:
        rows = ([*(_cell(item.cells.get(name)) for name in columns), *result] for item, *result in results)
        write_spreadsheet(output, columns + added, rows)
        terminal.message(f"Wrote {len(items):,} predictions to {output}")
    if as_json:
        for item, *result in results:
            cells = json.loads(json.dumps(item.cells), parse_constant=lambda name: None)  # NaN is not JSON.
            terminal.json_line({**cells, **dict(zip(added, result, strict=True))})
    elif not output:
        for item, label, probability in results:
            text = " ".join(item.text.split())
            shown = text if len(text) <= _SHOWN_CHARACTERS else text[: _SHOWN_CHARACTERS - 1] + "…"
            terminal.result(f"{' '.join(str(label).split())}\t{probability:.3f}\t{shown}")


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
