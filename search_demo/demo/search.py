"""The same queries against three Whoosh indexes of the sample: the lattice, its best path, and substrings."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from whoosh.fields import TEXT, Schema
from whoosh.qparser import QueryParser

from corpora import read_sample
from morph_analyzer import Analyzer
from morph_analyzer.whoosh import LatticeField, find_matches
from search_demo import terminal
from search_demo.demo import heading
from search_demo.display.words import bar
from search_demo.measuring import peers
from search_demo.measuring.temporary import temporary_whoosh_index

FINDS_MORE = ("雨", "土産", "猫")
SINKS_ACCIDENTS = ("京都", "パン")
OTHER_SPELLINGS = ("高橋", "引越し")

_CONTEXT = 7  # characters on each side of a match
_MOST_ROWS = 12


class Row(NamedTuple):
    """A document that any of the three indexes returns."""

    context: str
    mark: tuple[int, int]
    score: float | None  # ours
    on_best_path: bool
    substring_rank: int | None


def show_search() -> None:
    with sample_searcher() as searcher:
        heading(
            "It finds what the best path misses",
            f"{searcher.doc_count()} model-written documents are now in Whoosh three times: "
            "as lattices, as best paths, and as single characters for substring search. "
            "A best path loses the words that it cuts wrongly or leaves inside longer ones.",
        )
        _show_queries(searcher, FINDS_MORE)
        heading(
            "Accidental matches sink",
            "Substring search cannot tell 京都 (Kyoto) from the tail of 東京都 (Tokyo). The lattice can: "
            "an accident goes to the bottom, or is dropped.",
        )
        _show_queries(searcher, SINKS_ACCIDENTS)
        heading("Other spellings are found too", "Old kanji, okurigana, inflections and readings need no set-up.")
        _show_queries(searcher, OTHER_SPELLINGS)


def show_own_queries(queries: list[str]) -> None:
    with sample_searcher() as searcher:
        _show_queries(searcher, tuple(queries))


@contextmanager
def sample_searcher() -> Iterator[Any]:
    schema = Schema(
        lattice=LatticeField(stored=True),
        best_path=TEXT(peers.whoosh_analyzer(_best_path), multitoken_query="phrase"),
        substring=TEXT(peers.whoosh_analyzer(partial(peers.ngrams, sizes=(1,))), multitoken_query="phrase"),
    )
    with temporary_whoosh_index(schema) as index:
        with index.writer() as writer:
            for document in read_sample():
                writer.add_document(**dict.fromkeys(schema.names(), f"{document.title}\n{document.text}"))
        with index.searcher() as searcher:
            yield searcher


def compare(searcher: Any, typed: str) -> list[Row]:
    """Searches all three indexes for plain words. Returns our hits in rank order, then those only the others found."""
    queries = {name: QueryParser(name, searcher.schema, plugins=[]).parse(typed) for name in searcher.schema.names()}
    hits = {name: dict(searcher.search(query, limit=None).items()) for name, query in queries.items()}
    substring_ranks = {number: rank for rank, number in enumerate(hits["substring"], 1)}
    rows = []
    for number in {**hits["lattice"], **hits["best_path"], **hits["substring"]}:
        text = searcher.stored_fields(number)["lattice"]
        if matches := find_matches(queries["lattice"], searcher.schema, "lattice", text):
            start, end, *_ = max(matches, key=lambda match: (round(match.weight, 2), match.start))
        else:
            start = max(text.rfind(typed), 0)
            end = start + len(typed) * (typed in text)
        left = max(start - _CONTEXT, text.rfind("\n", 0, start) + 1)
        context, mark = text[left : end + _CONTEXT].partition("\n")[0], (start - left, end - left)
        rows.append(
            Row(context, mark, hits["lattice"].get(number), number in hits["best_path"], substring_ranks.get(number))
        )
    return rows


def _best_path(text: str) -> list[str]:
    return [peers.fold(word) for word in Analyzer().split(text)]


def _show_queries(searcher: Any, queries: tuple[str, ...]) -> None:
    for position, typed in enumerate(queries):
        if position:
            terminal.result()
        rows = compare(searcher, typed)
        if not rows:
            terminal.result(f"Nothing in the sample matches {typed}.")
            continue
        top = max(row.score or 0 for row in rows) or 1
        columns = f"query: {typed}", "lattice score", "best path", "substring"
        terminal.table(columns, [_cells(row, top) for row in rows[:_MOST_ROWS]])
        if len(rows) > _MOST_ROWS:
            terminal.result(f"and {len(rows) - _MOST_ROWS} more")


def _cells(row: Row, top: float) -> tuple[object, ...]:
    padding = "\u3000" * (_CONTEXT - row.mark[0])
    context = terminal.styled(padding) + terminal.styled(row.context, marks=[row.mark], mark_style="bold yellow")
    if row.score is None:
        score = terminal.styled("dropped", "dim")
    else:
        score = terminal.styled(f"{row.score:.3f} ") + terminal.styled(bar(row.score / top), "green")
    nothing = terminal.styled("-", "dim")
    return (
        context,
        score,
        "found" if row.on_best_path else nothing,
        f"#{row.substring_rank}" if row.substring_rank else nothing,
    )
