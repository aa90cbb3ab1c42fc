import re
import sys
from typing import Annotated

import typer

from indexer import Hit, Index, Results
from search_demo import terminal
from search_demo.commands import _index_options as flags

# So that -語 reaches the query.
CONTEXT_SETTINGS = {"ignore_unknown_options": True}

_NAMED_VALUE = re.compile(r"(\w[\w.]*)[:：](\S+)")
_SENTENCE = re.compile(r"[はがをに]\S{3,}[ぁ-ん]|[?？]$")


def search(
    query: Annotated[
        list[str],
        typer.Argument(metavar="QUERY", help='Words, 「a phrase」, A OR B, -word, prefix*, title:word, or "".'),
    ],
    folder: flags.IndexFolder,
    any_word: Annotated[bool, typer.Option("--any", help="Rank by all the words of a question; require none.")] = False,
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
    explain: Annotated[bool, typer.Option("--explain", help="Show which words matched, with what weight.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")] = False,
) -> None:
    """Search an index.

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
        )
        advice = "" if results.total or any_word or as_json else _advice(text, index)
    _show_counts(results, as_json)
    for rank, hit in enumerate(results.hits, offset + 1):
        if as_json:
            terminal.json_line(hit.as_json())
        else:
            _show_hit(rank, hit, sort.removeprefix("-") if sort else None)
    if not as_json:
        sys.stdout.flush()
        is_part = 0 < len(results.hits) < results.total
        shown = f"{offset + 1:,} to {offset + len(results.hits):,} of " if is_part else ""
        terminal.message(shown + flags.counted(results.total, "hit") + advice)


def _advice(text: str, index: Index) -> str:
    """Returns a hint for a query without hits that looks like a column filter or a sentence, and else ""."""
    for name, value in _NAMED_VALUE.findall(text):
        if name in index.columns():
            return f"; {name} is a column, so filter by it with --where {name}={value}"
    return "; for a question or a sentence, add --any" if _SENTENCE.search(text) else ""


def _show_counts(results: Results, as_json: bool) -> None:
    for column, counts in results.counts.items():
        if as_json:
            for value, count in counts:
                terminal.json_line({"column": column, "value": value, "count": count})
        else:
            terminal.table([column, "Hits"], [(value, f"{count:,}") for value, count in counts], right=["Hits"])


def _show_hit(rank: int, hit: Hit, sorted_by: str | None) -> None:
    details = [f"score {hit.score:.3g}"] * bool(hit.score) + [hit.id] * bool(hit.title)
    if sorted_by and sorted_by in hit.columns:
        details.append(f"{sorted_by} {hit.columns[sorted_by]}")
    title = terminal.styled(_one_line(hit.title or hit.id), "bold", hit.title_marks)
    terminal.show(f"{rank}. ", title, terminal.styled(_one_line("  " + "  ".join(details)), "dim"))
    terminal.show("   ", terminal.styled(hit.snippet, marks=hit.marks))
    for reason in hit.explanation or ():
        terminal.show(
            terminal.styled(_one_line(f"   {reason.field}: {reason.query} scores {reason.score:.3g}"), "cyan")
        )
        for word in reason.words:
            how = "" if word.kind == "literal" else f" for {word.word} ({word.kind})"
            terminal.result(
                _one_line(f"     {word.text}{how}: {flags.counted(word.count, 'time')}, weight {word.weight:.3g}")
            )
    terminal.result()


def _one_line(text: str) -> str:
    return text.replace("\n", " ")
