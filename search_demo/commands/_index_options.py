"""The flags that the commands on an index share."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from search_demo import terminal

IndexFolder = Annotated[
    str, typer.Option("--index", "-i", metavar="DIR", help="The folder of the index, or its URL in OpenSearch.")
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Processes to use.  [default: all cores]")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Analyse on the Dask cluster at this address.")]

Sources = Annotated[
    list[str], typer.Argument(metavar="SOURCE...", help="Files, folders, quoted globs, or - for standard input.")
]
Include = Annotated[list[str] | None, typer.Option(metavar="PATTERN", help="Only such files; repeatable.")]
Exclude = Annotated[list[str] | None, typer.Option(metavar="PATTERN", help="Not such files; repeatable.")]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="Read all as text, markdown, html, csv, tsv, json, jsonl, pdf, word, excel, powerpoint, opendocument, "
        "mail, mbox or zip.",
    ),
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Use this encoding, and detect none.")]
Separator = Annotated[str | None, typer.Option(metavar="CHARACTER", help="What separates a table's cells.")]
TitleColumn = Annotated[str | None, typer.Option(metavar="NAME", help="The column of titles.")]
TextColumns = Annotated[list[str] | None, typer.Option(metavar="NAME", help="A column of text; repeatable.")]

Theta = Annotated[float | None, typer.Option(metavar="T", help="Lower finds more; inf is the best path alone.")]
Floor = Annotated[float | None, typer.Option(metavar="P", help="The least probability of a word that is indexed.")]
Model = Annotated[str | None, typer.Option(metavar="NAME", help="ja, ja-juman, zh, or the path of a model.")]
UserDictionary = Annotated[str | None, typer.Option(metavar="FILE", help="Your own words; 'none' for no dictionary.")]
Synonyms = Annotated[
    str | None, typer.Option(metavar="FILE", help="Synonyms in Solr's or Sudachi's format; 'sudachi'; or 'none'.")
]
StopWords = Annotated[str | None, typer.Option(metavar="FILE", help="Words to leave out, one a line, or 'none'.")]
StopTags = Annotated[
    str | None, typer.Option(metavar="TAGS", help="Parts of speech to leave out, as in 助詞,名詞-数詞, or 'none'.")
]
Variants = Annotated[
    str | None, typer.Option(metavar="KINDS", help="Other spellings to find: all, none, or a list as in kanji,reading.")
]
English = Annotated[
    bool | None, typer.Option("--english/--no-english", help="Let English words find loanwords: black, ブラック.")
]
AllWords = Annotated[
    bool | None,
    typer.Option(
        "--all-words/--no-all-words",
        help="Let セル結合 find its words anywhere in a document, which is the default, or only side by side.",
    ),
]


def field_options(
    theta: float | None,
    floor: float | None,
    model: str | None,
    user_dictionary: str | None,
    synonyms: str | None,
    stop_words: str | None,
    stop_tags: str | None,
    variants: str | None,
    english: bool | None = None,
    all_words: bool | None = None,
) -> dict[str, Any]:
    """LatticeField's keyword arguments for the flags that were given."""
    options: dict[str, Any] = {"theta": theta, "floor": floor, "model": model}
    options |= {"english": english, "all_words": all_words}
    for name, path in {"user_dictionary": user_dictionary, "synonyms": synonyms, "stop_words": stop_words}.items():
        options[name] = None if path is None else () if path == "none" else Path(path)
    for name, listed in {"stop_tags": stop_tags, "variants": variants}.items():
        options[name] = None if listed is None else () if listed == "none" else _items(listed)
    if variants == "all":
        options["variants"] = True
    return {name: value for name, value in options.items() if value is not None}


def _items(listed: str) -> list[str]:
    return listed.replace("、", " ").replace("，", " ").replace(",", " ").split()


@contextmanager
def progress_bar(description: str, unit: str, scale: float = 1) -> Iterator[Callable[[int, int | None], None]]:
    """Yields a `progress` callback for the indexer. The bar appears at its first call, which gives the total."""
    with ExitStack() as stack:
        advance = None
        shown = 0

        def update(done: int, total: int | None) -> None:
            nonlocal advance, shown
            advance = advance or stack.enter_context(terminal.progress(description, total and total * scale, unit))
            advance((done - shown) * scale)
            shown = done

        yield update


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
