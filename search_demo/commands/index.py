import time
from contextlib import suppress
from typing import Annotated

import typer

from indexer import ReadOptions, Summary, update_index
from search_demo import terminal
from search_demo.commands import _index_options as flags

SOME_SKIPPED = 3


def index(
    sources: flags.Sources,
    folder: flags.IndexFolder,
    include: flags.Include = None,
    exclude: flags.Exclude = None,
    format_: flags.Format = None,
    encoding: flags.Encoding = None,
    separator: flags.Separator = None,
    id_column: Annotated[str | None, typer.Option(metavar="NAME", help="The column of ids.")] = None,
    title_column: flags.TitleColumn = None,
    text_column: flags.TextColumns = None,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="NAME=N", help="A match in this column counts N times; repeatable.")
    ] = None,
    unsearched_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Keep this column out of the search; repeatable.")
    ] = None,
    drop_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Keep this column out of the index; repeatable.")
    ] = None,
    theta: flags.Theta = None,
    floor: flags.Floor = None,
    model: flags.Model = None,
    user_dictionary: flags.UserDictionary = None,
    synonyms: flags.Synonyms = None,
    stop_words: flags.StopWords = None,
    stop_tags: flags.StopTags = None,
    variants: flags.Variants = None,
    english: flags.English = None,
    all_words: flags.AllWords = None,
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Index files and folders, or bring their index up to date.

    Reads text, Markdown, HTML, CSV, TSV, JSON, JSON Lines, PDF, Word and Excel. Run it again to add what is new,
    replace what has changed and remove what has vanished. The exit status is 3 if anything had to be skipped.
    """
    started = time.monotonic()
    reading = ReadOptions(
        include=include or (),
        exclude=exclude or (),
        format=format_,
        encoding=encoding,
        separator=separator,
        id_column=id_column,
        title_column=title_column,
        text_columns=text_column or (),
        weights=dict(map(_weight, weight or ())),
        unsearched_columns=unsearched_column or (),
        dropped_columns=drop_column or (),
    )
    options = flags.field_options(
        theta, floor, model, user_dictionary, synonyms, stop_words, stop_tags, variants, english, all_words
    )
    with flags.progress_bar("Indexing", "kB", 1e-3) as progress:
        summary = update_index(
            folder, sources, reading=reading, field_options=options, jobs=jobs, scheduler=scheduler, progress=progress
        )
    _report(summary, time.monotonic() - started)
    if summary.skipped:
        raise typer.Exit(SOME_SKIPPED)


def _weight(given: str) -> tuple[str, float]:
    name, _, number = given.replace("＝", "=").rpartition("=")
    with suppress(ValueError):
        if name:
            return name, float(number)
    raise typer.BadParameter(f"{given!r} is not a weight; write a column and a number, as in --weight 著者=3")


def _report(summary: Summary, seconds: float) -> None:
    for note in summary.notes:
        terminal.warning(note)
    if summary.other_types:
        kinds = ", ".join(f"{count:,} {kind or 'with no extension'}" for kind, count in summary.other_types.items())
        terminal.message(f"passed over files of other types: {kinds}")
    for problem in summary.skipped:
        terminal.message("skipped: " + " ".join(problem.splitlines()))
    changes = {"added": summary.added, "updated": summary.updated, "removed": summary.removed}
    changes |= {"unchanged": summary.unchanged} | ({"skipped": len(summary.skipped)} if summary.skipped else {})
    done = ", ".join(f"{count:,} {change}" for change, count in changes.items())
    terminal.result(f"{done} in {seconds:.1f} s; the index has {flags.counted(summary.total, 'document')}")
    for choice in summary.choices:
        terminal.result(choice)
