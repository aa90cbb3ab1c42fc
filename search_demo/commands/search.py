import re
import sys
from typing import Annotated

import typer

from indexer import Index, Results
from search_demo import terminal
from search_demo.commands import _index_options as flags
from search_demo.display.hits import show_hits, show_related

# So that -語 reaches the query.
CONTEXT_SETTINGS = {"ignore_unknown_options": True}


def search(
    query: Annotated[
        list[str],
        typer.Argument(
            metavar="QUERY", help='Words, a question, 「a phrase」, A OR B, -word, prefix*, column:word, or "".'
        ),
    ],
    folder: flags.IndexFolder,
    any_word: Annotated[bool, typer.Option("--any", help="Read the query as plain text, and require no word.")] = False,
    limit: Annotated[int, typer.Option("--limit", min=0, metavar="N", help="Hits on a page.")] = 10,
    page: Annotated[int, typer.Option(min=1, metavar="N", help="Which page to show.")] = 1,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CONDITION", help="As in type=pdf or 'date>=2024-04', with = != ^= < <= > >=; repeatable."
        ),
    ] = None,
    sort: Annotated[str | None, typer.Option(metavar="COLUMN", help="Order by a column; -COLUMN reverses it.")] = None,
    count: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Show how many hits have each value, not the hits.")
    ] = None,
    min_weight: Annotated[
        float, typer.Option(metavar="P", help="Leave out less probable matches; 0.02 drops the weak ones.")
    ] = 0.0,
    related: Annotated[
        bool, typer.Option("--related/--no-related", help="Fill a short first page with a suggestion and near misses.")
    ] = True,
    explain: Annotated[bool, typer.Option("--explain", help="Show which words matched, with what weight.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print only the hits, one JSON object a line.")] = False,
) -> None:
    """Search an index.

    -寺 drops the documents where 寺 is a word, and -「寺」 drops every occurrence, 寺院 included.
    Put a query that starts with a minus and a Latin letter last, after --.
    """
    if unknown := [word for word in query if re.fullmatch(r"--[a-z][\w-]*(=.*)?|-[a-z]", word, re.ASCII)]:
        raise typer.BadParameter(f"there is no option {unknown[0]}")
    text, offset = " ".join(query), (page - 1) * limit
    with Index(folder) as index:
        results = index.search(
            text,
            any_word=any_word,
            limit=0 if count else limit,
            offset=offset,
            where=where or (),
            sort=sort,
            count=count or (),
            explain=explain,
            min_weight=min_weight,
            related=related and not as_json,
        )
    if results.hint:
        terminal.message(str(results.hint))
    _show_counts(results, as_json)
    if as_json:
        for hit in results.hits:
            terminal.json_line(hit.as_json())
        return
    show_hits(results.hits, offset, sort.removeprefix("-") if sort else None)
    show_related(results.related)
    sys.stdout.flush()
    terminal.message(_tally(results, offset))
    if results.suggestion:
        terminal.message(f"did you mean: {results.suggestion}")


def _tally(results: Results, offset: int) -> str:
    is_part = 0 < len(results.hits) < results.total
    tally = f"{offset + 1:,} to {offset + len(results.hits):,} of " if is_part else ""
    tally += "at most " * (not results.is_exact) + flags.counted(results.total, "hit")
    if results.related:
        tally += f", {len(results.related):,} related"
    if results.hidden:
        tally += f", {results.hidden:,} hidden by --min-weight"
    return tally


def _show_counts(results: Results, as_json: bool) -> None:
    for column, counts in results.counts.items():
        if as_json:
            for value, count in counts:
                terminal.json_line({"column": column, "value": value, "count": count})
        else:
            terminal.table([column, "Hits"], [(value, f"{count:,}") for value, count in counts], right=["Hits"])
