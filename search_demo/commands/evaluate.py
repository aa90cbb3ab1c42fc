"""`whoosh-lattice evaluate`: measure search quality on the user's own data."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean
from typing import Annotated, Any

import typer

from morph_analyzer.errors import InputError
from morph_analyzer.search import SparseEncoder
from morph_analyzer.whoosh import LatticeField
from search_demo import terminal
from search_demo.commands import _index_options as flags
from search_demo.measuring import peers
from search_demo.measuring.evaluation.measure import Scores
from search_demo.measuring.evaluation.peer_search import BOX_PEERS, KEYWORD_PEERS, RANKING_PEERS, bag_search
from search_demo.measuring.evaluation.search_box import index_search, temporary_index
from search_demo.measuring.evaluation.task import USUAL_QUESTIONS, Task, read_box_task, read_slip_task, read_task
from search_demo.measuring.evaluation.whoosh_search import keyword_search, ranked_search, temporary_searcher

OURS = "lattice"
SPARSE = "sparse"
SYSTEMS = [OURS, SPARSE, *{**RANKING_PEERS, **KEYWORD_PEERS}]

_COLUMNS = {
    "missed": ("Missed %", ".2f"),
    "accidental": ("Accidental %", ".1f"),
    "other": ("Other %", ".1f"),
    "map": ("MAP", ".4f"),
    "mrr": ("MRR@10", ".4f"),
    "empty": ("Empty first pages %", ".1f"),
    "no_hit": ("No true hit %", ".1f"),
    "median_total": ("Median total", "g"),
}
_PEERS: dict[str, Any] = {"keywords": KEYWORD_PEERS, "ranking": RANKING_PEERS, "box": BOX_PEERS}
_EXAMPLE_LENGTH = 80

Row = tuple[str, Scores]
Settings = dict[str, dict[str, Any]]


def evaluate(
    sources: Annotated[
        list[Path],
        typer.Argument(metavar="SOURCE...", help="A segmented corpus (CoNLL-U, KNP, MeCab) or a BEIR-layout folder."),
    ],
    split: Annotated[str | None, typer.Option(help="A folder's split. [default: dev if it has one, or test]")] = None,
    system: Annotated[
        list[str] | None, typer.Option(help=f"Measure only this; may be repeated. {', '.join(SYSTEMS)}.")
    ] = None,
    theta: Annotated[list[float] | None, typer.Option(help="The field's θ; repeat it to compare several.")] = None,
    floor: flags.Floor = None,
    model: flags.Model = None,
    user_dictionary: flags.UserDictionary = None,
    synonyms: flags.Synonyms = None,
    stop_words: flags.StopWords = None,
    stop_tags: flags.StopTags = None,
    variants: flags.Variants = None,
    queries: Annotated[
        int | None,
        typer.Option(
            min=0, help=f"About this many queries; 0 is all. [default: all nouns, {USUAL_QUESTIONS} questions]"
        ),
    ] = None,
    min_weight: Annotated[
        float, typer.Option(min=0, max=1, help="In the keyword measure, leave out matches less probable than this.")
    ] = 0.0,
    box: Annotated[bool, typer.Option("--box", help="Measure the search box's first page on a BEIR folder.")] = False,
    no_spaces: Annotated[
        bool, typer.Option("--no-spaces", help="Like --box, with the queries' spaces removed.")
    ] = False,
    slips: Annotated[
        Path | None, typer.Option(help='Measure "Did you mean" on a BEIR folder, with the slips in this file.')
    ] = None,
    server: Annotated[
        str | None, typer.Option(metavar="URL", help="Keep our index on this OpenSearch server while it is measured.")
    ] = None,
    misses: Annotated[int, typer.Option(min=0, help="List this many of each system's worst queries.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each source and system.")] = False,
) -> None:
    """Measure search quality on your own data, beside MeCab, Sudachi and n-grams.

    A segmented corpus gets the keyword measure: missed, accidental and other hits, and MAP. A folder with
    corpus.jsonl, queries.jsonl and qrels/ gets the ranking measure, MRR@10; or with --box or --slips, a measure of
    what a visitor sees on the first page.
    """
    chosen = [_system_called(name) for name in system] if system else SYSTEMS
    options = flags.field_options(None, floor, model, user_dictionary, synonyms, stop_words, stop_tags, variants)
    fields, encoders = (_settings(name, theta or [], options) if name in chosen else {} for name in (OURS, SPARSE))
    tasks = []
    for source in sources:
        if box or no_spaces:
            tasks.append((source, read_box_task(source, split, queries, spaces=not no_spaces)))
        if slips:
            tasks.append((source, read_slip_task(source, slips, queries)))
        if not (box or no_spaces or slips):
            tasks.append((source, read_task(source, split, queries)))
    if min_weight and any(task.kind != "keywords" for _, task in tasks):
        raise InputError("--min-weight is for the keyword measure; leave it out, or give only segmented corpora")
    ranking_figures = defaultdict(list)
    for source, task in tasks:
        about = {"source": str(source), "measure": task.kind, "split": task.split}
        sizes = {"documents": len(task.documents), "queries": len(task.queries)}
        rows = []
        for name, scores in _measure(task, fields, encoders, chosen, min_weight, server):
            rows.append((name, scores))
            if task.kind == "ranking":
                ranking_figures[name].append(scores.figures["mrr"])
            if as_json:
                worst = {"misses": [miss._asdict() for miss in scores.misses[:misses]]} if misses else {}
                terminal.json_line({**about, **sizes, "system": name, **scores.figures, **worst})
        if not rows:
            raise InputError(f"{source}: none of the systems can be measured on {task.kind}; try --system {OURS}")
        if not as_json:
            title = f"{source}{f', {task.split}' if task.split else ''}"
            _print(f"{title}: {len(task.queries):,} queries, {len(task.documents):,} documents", rows, misses)
    means = [(name, Scores({"mrr": fmean(each)}, [])) for name, each in ranking_figures.items() if len(each) > 1]
    if means and not as_json:
        _print("Mean of the ranking sets", means, 0)


def _system_called(name: str) -> str:
    for system in SYSTEMS:
        if system.lower() == name.lower():
            return system
    raise InputError(f"there is no system {name!r}; choose from {', '.join(SYSTEMS)}")


def _settings(system: str, thetas: list[float], options: dict[str, Any]) -> Settings:
    """Returns the name and the field options of each row of one of our systems."""
    if not thetas:
        return {system: options}
    return {f"{system}, θ={theta:g}": {**options, "theta": theta} for theta in thetas}


def _measure(
    task: Task, fields: Settings, encoders: Settings, chosen: list[str], min_weight: float, server: str | None
) -> Iterator[Row]:
    def score(name: str, search: Callable[[str], Any]) -> Row:
        return name, task.measure(task.documents, terminal.track(task.queries, name, unit="queries"), search)

    for name, field in fields.items():
        if server or task.kind in ("box", "slips"):
            with temporary_index(task.records or (("", text) for text in task.documents), field, server) as index:
                yield score(name, index_search(index, task.kind, min_weight))
            continue
        with temporary_searcher(
            terminal.track(task.documents, name, unit="documents"), LatticeField(**field)
        ) as searcher:
            is_keywords = task.kind == "keywords"
            yield score(name, keyword_search(searcher, min_weight) if is_keywords else ranked_search(searcher))
    for name, options in encoders.items() if task.kind == "ranking" else ():
        encoder = SparseEncoder(**options)
        build = bag_search(encoder.document, encoder.query)
        yield score(name, build(terminal.track(task.documents, name, unit="documents")))
    loaders = _PEERS.get(task.kind, {})
    for name, build in peers.available(loaders, [name for name in loaders if name in chosen]).items():
        yield score(name, build(terminal.track(task.documents, name, unit="documents")))


def _print(title: str, rows: list[Row], misses: int) -> None:
    # The slip measure has a column for each kind that the user's file names.
    columns = {figure: _COLUMNS.get(figure, (figure, ".1f")) for figure in rows[0][1].figures}
    headings = [heading for heading, _ in columns.values()]
    cells = [[name, *(format(value, columns[key][1]) for key, value in row.figures.items())] for name, row in rows]
    terminal.table(["System", *headings], cells, title=title, right=headings)
    terminal.result()
    for name, scores in rows:
        if worst := scores.misses[:misses]:
            cells = [[miss.query, miss.problem, _excerpt(miss.example, miss.query)] for miss in worst]
            terminal.table(["Query", "Problem", "A relevant document"], cells, title=f"The worst queries of {name}")
            terminal.result()


def _excerpt(document: str, query: str) -> str:
    start = max(document.find(query) - _EXAMPLE_LENGTH // 2, 0)
    return " ".join(document[start : start + _EXAMPLE_LENGTH].split())
