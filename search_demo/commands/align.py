"""`align`: which source sentences a summary was made from."""

from pathlib import Path
from typing import Annotated, Any

import typer

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_json_lines
from search_demo import terminal
from search_demo.commands import _mining_options as options
from search_demo.display import mining, theta_label
from search_demo.display.spreadsheet import write_spreadsheet
from search_demo.inputs.documents import read_document
from search_demo.inputs.tables import RowOptions


def align(
    summary: Annotated[Path, typer.Argument(help="The summary; or, by itself, a labelled set.")],
    source: Annotated[Path | None, typer.Argument(help="The document that it summarises.")] = None,
    top: Annotated[int, typer.Option(min=1, help="How many source sentences to give each summary sentence.")] = 1,
    theta: Annotated[str | None, typer.Option(help="A number, inf for the best path, or auto.")] = None,
    dev: Annotated[Path | None, typer.Option(help="A labelled set on which to choose θ; implies --theta auto.")] = None,
    idf: Annotated[bool, typer.Option(help="Let common words weigh less.")] = True,
    extra_terms: options.ExtraTerms = False,
    text_column: Annotated[
        list[str] | None, typer.Option(help="A table's column of text; give it twice if two tables differ.")
    ] = None,
    format_: options.Format = None,
    separator: options.Separator = None,
    output: options.Output = None,
    as_json: options.AsJson = False,
    model: options.Model = "ja",
    user_dictionary: options.UserDictionary = None,
    encoding: options.Encoding = None,
    jobs: options.Jobs = 1,
) -> None:
    """Give each sentence of a summary the source sentences that are most like it.

    A document is any file that `index` reads. Of a table or a workbook, the column of text is read.

    Given one file, a labelled set, it reports accuracy and mean rank. Such a set is JSON Lines:
    {"summary": "…", "candidates": ["…", "…"], "gold": [1]}, where gold counts from 0.

    --theta auto chooses θ on the set given as --dev. Without one, each fifth of a labelled set is scored at the θ
    that suits the rest.
    """
    from morph_analyzer.sklearn import Aligner, ExpectedCountVectorizer
    from morph_analyzer.sklearn.settings import TUNED_FOR_ALIGNMENT

    vectorizer = ExpectedCountVectorizer(content_only=True, model=model, user_dictionary=user_dictionary, n_jobs=jobs)
    if extra_terms:
        vectorizer.set_params(**TUNED_FOR_ALIGNMENT)
    aligner = Aligner(idf=idf, vectorizer=vectorizer)
    if theta is not None or dev:
        aligner.set_params(theta=options.parse_theta(theta or "auto"))
    if dev and aligner.theta != "auto":
        raise InputError("--dev is for choosing θ, but --theta fixes it; leave out one of them")
    if source and aligner.theta == "auto" and not dev:
        raise InputError("--theta auto needs right answers to choose on; give a labelled set as --dev, or a number")
    options.refuse_to_overwrite(output, summary, source, dev, user_dictionary)

    if source is None:
        if output:
            raise InputError("--output writes the matches of two documents; give both SUMMARY and SOURCE")
        examples = _read_examples(summary, encoding, "; to align two documents, give both SUMMARY and SOURCE")
    else:
        reading = RowOptions(format=format_, encoding=encoding, separator=separator, text_columns=text_column or ())
        summaries, sources = read_document(summary, reading), read_document(source, reading)
    if dev:
        aligner.fit(_read_examples(dev, encoding))
        terminal.message(f"Chose θ = {theta_label(aligner.theta_)} on {dev}")

    if source is None:
        _report(aligner, examples, as_json)
        return
    matches = aligner.align(summaries, sources, top)
    if output:
        header = ("summary_number", "summary", "score", "source_number", "source")
        write_spreadsheet(output, header, mining.match_rows(summaries, matches))
        terminal.message(f"Wrote {output}")
    if as_json:
        for number, (sentence, found) in enumerate(zip(summaries, matches, strict=True), 1):
            best = [{"number": match.position + 1, "source": match.sentence, "score": match.score} for match in found]
            terminal.json_line({"number": number, "summary": sentence, "matches": best})
    elif not output:
        mining.show_matches(summaries, matches)


def _read_examples(path: Path, encoding: str | None, hint: str = "") -> list[dict[str, Any]]:
    from morph_analyzer.sklearn.similarity import check_example

    examples = []
    try:
        for number, example in read_json_lines(path, encoding=encoding):
            hint = ""  # It is JSON Lines, so it was meant as a labelled set.
            check_example(example, f"{path}, line {number}")
            examples.append(example)
    except InputError as error:
        raise InputError(f"{error}{hint}") from None
    if not examples:
        raise InputError(f"{path} is empty; write one labelled example on each line")
    return examples


def _report(aligner: Any, examples: list[dict[str, Any]], as_json: bool) -> None:
    score = aligner.evaluate(examples)
    theta = getattr(aligner, "theta_", aligner.theta)
    if theta == "auto":
        theta = aligner.fit(examples).theta_
        terminal.message(f"Each fifth was scored at the θ that suits the rest; {theta_label(theta)} suits all")
    if as_json:
        terminal.json_line({**score._asdict(), "theta": options.theta_json(theta), "idf": aligner.idf})
    else:
        figures = f"Accuracy {score.accuracy:.1%}, mean rank {score.mean_rank:.2f}"
        terminal.result(f"{figures} on {score.summaries:,} summaries (θ = {theta_label(theta)})")
