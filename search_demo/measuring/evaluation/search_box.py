"""The search-box measure and the slip measure: what does a visitor see on the first page, for a query as typed?"""

import json
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from indexer import Index, update_index
from indexer.opensearch.address import Address
from morph_analyzer.errors import InputError
from morph_analyzer.files import read_json_lines
from morph_analyzer.text.folding import fold
from search_demo.measuring.evaluation.measure import Miss, Scores
from search_demo.measuring.evaluation.ranking import CUTOFF, Question, measure_ranking


class Page(NamedTuple):
    documents: list[int]  # the first ten of the hits, then of the related documents
    total: int
    suggestion: str | None


class Slip(NamedTuple):
    kind: str
    query: str
    meant: str | None  # None for a word that the collection lacks, which should get no suggestion


SearchBox = Callable[[str], Page]


@contextmanager
def temporary_index(
    records: Iterable[tuple[str, str]], field_options: Mapping[str, Any], server: str | None
) -> Iterator[Index]:
    """Indexes titles and texts as `whoosh-lattice index` does, in a folder or on an OpenSearch server."""
    with TemporaryDirectory(prefix="whoosh-lattice-") as name, ExitStack() as afterwards:
        source, place = Path(name, "documents.jsonl"), str(Path(name, "index"))
        with source.open("w", encoding="utf-8") as file:
            for number, (title, text) in enumerate(records):
                print(json.dumps({"id": str(number), "title": title, "text": text}), file=file)
        if server:
            from indexer.opensearch.layout import drop

            place = f"{server.rstrip('/')}/whoosh-lattice-evaluation-{secrets.token_hex(8)}"
            afterwards.callback(drop, Address.parse(place))
        update_index(place, source, field_options=field_options)
        with Index(place) as index:
            yield index


def index_search(index: Index, kind: str, min_weight: float = 0.0) -> Callable[[str], Any]:
    """Returns `Index.search` as a kind of task asks it. For the search box, that is with its defaults."""

    def first_page(query: str) -> Page:
        results = index.search(query)
        shown = [*results.hits, *results.related][:CUTOFF]
        return Page([int(hit.id) for hit in shown], results.total, results.suggestion)

    def hits(query: str) -> list[int]:
        asked: dict[str, Any] = {"limit": None} if kind == "keywords" else {"limit": CUTOFF, "any_word": True}
        return [int(hit.id) for hit in index.search(query, min_weight=min_weight, related=False, **asked).hits]

    return hits if kind in ("keywords", "ranking") else first_page


def measure_box(documents: Sequence[str], queries: Iterable[Question], search: SearchBox) -> Scores:
    pages = []

    def first_page(text: str) -> list[int]:
        pages.append(search(text))
        return pages[-1].documents

    ranking = measure_ranking(documents, queries, first_page)
    figures = {
        "empty": 100 * fmean(not page.documents for page in pages),
        **ranking.figures,
        "no_hit": 100 * fmean(not page.total for page in pages),
        "median_total": median(page.total for page in pages),
    }
    return Scores(figures, ranking.misses)


def read_slips(path: Path) -> list[Slip]:
    slips = []
    for number, record in read_json_lines(path):
        kind, query, meant = (record.get(name) for name in Slip._fields)
        if not (isinstance(kind, str) and isinstance(query, str) and isinstance(meant, str | None)):
            raise InputError(f'{path}, line {number}: a slip needs a "kind" and a "query"; write both as strings')
        if not meant and kind != "absent":
            raise InputError(f'{path}, line {number}: the slip has no "meant"; add it, or make its kind "absent"')
        slips.append(Slip(kind, query, None if kind == "absent" else meant))
    if not slips:
        raise InputError(f'{path} has no slips; write one {{"kind", "query", "meant"}} on each line')
    return slips


def measure_slips(documents: Sequence[str], slips: Iterable[Slip], search: SearchBox) -> Scores:
    """Returns, for each kind, the percentage of slips whose first result holds the meant word."""
    outcomes, misses = defaultdict(list), []
    for kind, query, meant in slips:
        page = search(query)
        first = documents[page.documents[0]] if page.documents else ""
        is_right = page.suggestion is None if meant is None else fold(meant) in fold(first)
        outcomes[kind].append(is_right)
        if not is_right:
            holder = next((text for text in documents if meant and fold(meant) in fold(text)), "")
            misses.append(Miss(query, f"{meant or 'absent'}, but suggested {page.suggestion or 'nothing'}", holder))
    return Scores({f"{kind} %": 100 * fmean(each) for kind, each in outcomes.items()}, misses)
