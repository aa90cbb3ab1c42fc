"""`discover`: a collection's likely new words, as a user dictionary."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from indexer import ReadOptions
from indexer.sources.finding import SourceFile, survey
from indexer.sources.options import TextOptions
from indexer.sources.reading import open_source
from morph_analyzer import InputError
from morph_analyzer.discovery import find_new_words
from morph_analyzer.engine import load_engine
from search_demo import terminal
from search_demo.commands import _index_options as flags
from search_demo.commands.index import SOME_SKIPPED
from search_demo.display.spreadsheet import write_spreadsheet, write_table

# A user dictionary reads the first four, and passes over the rest.
_COLUMNS = ("surface", "reading", "pos", "parts", "count", "analysis", "example")


def discover(
    sources: flags.Sources,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A CSV or TSV file; else standard output.")
    ] = None,
    min_count: Annotated[int, typer.Option(min=1, metavar="N", help="Leave out rarer words.")] = 2,
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="List only so many of the commonest.")] = 1000,
    model: flags.Model = None,
    user_dictionary: Annotated[Path | None, typer.Option(metavar="FILE", help="Words that you have already.")] = None,
    include: flags.Include = None,
    exclude: flags.Exclude = None,
    format_: flags.Format = None,
    encoding: flags.Encoding = None,
    separator: flags.Separator = None,
    title_column: flags.TitleColumn = None,
    text_column: flags.TextColumns = None,
) -> None:
    """List the likely new words of a collection, as a user dictionary to edit.

    Reads all that `index` reads. Delete the rows that are not words, add readings, and give the file to
    --user-dictionary. The exit status is 3 if anything had to be skipped.
    """
    reading = TextOptions(
        include=include or (),
        exclude=exclude or (),
        format=format_,
        encoding=encoding,
        separator=separator,
        title_column=title_column,
        text_columns=text_column or (),
    )
    engine = load_engine(model or "ja", user_dictionary)
    found = survey(sources, reading)
    if not found.files:
        raise InputError(found.problems[0] if found.problems else "the sources hold no file to read; see --format")
    if output:
        _check_output(output, [*(file.place for file in found.files), *filter(None, [user_dictionary])])
    words = find_new_words(engine, _texts(found.files, reading, found.problems), min_count)
    rows = [
        (surface, "", "-".join(pos), " ".join(parts), count, analysis, terminal.printable(example))
        for surface, pos, parts, count, analysis, example in words[:limit]
    ]
    if output:
        write_spreadsheet(output, _COLUMNS, rows)
    else:
        write_table(sys.stdout, _COLUMNS, rows)
    for problem in found.problems:
        terminal.message("skipped: " + " ".join(problem.splitlines()))
    rest = f"; --limit leaves out {len(words) - limit:,} more" if len(words) > limit else ""
    terminal.message(f"listed {flags.counted(len(rows), 'word')} with a count of {min_count:,} or more{rest}")
    if found.problems:
        raise typer.Exit(SOME_SKIPPED)


def _check_output(output: Path, inputs: list[Path]) -> None:
    if not output.parent.is_dir() or output.is_dir():
        raise InputError(f"cannot write {output}; give --output a file in a folder that exists")
    if output.exists() and output.resolve() in map(Path.resolve, inputs):
        raise InputError(f"{output} is also read, and would be lost; give --output a file outside the sources")


def _texts(files: list[SourceFile], options: ReadOptions, problems: list[str]) -> Iterator[str]:
    for file in terminal.track(files, "Reading", unit="files"):
        try:
            with open_source(file, options, problems.append) as source:
                for record in source.records:
                    yield from (record.title, record.text)
        except InputError as error:
            problems.append(str(error))
