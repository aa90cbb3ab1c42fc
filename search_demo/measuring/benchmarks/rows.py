"""A million short rows, searched with a filter, a sort and a count: warm, and just after a commit of one row."""

import random
import re
from collections.abc import Iterator
from itertools import count, cycle, islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from corpora import Document
from indexer import Index, update_index
from search_demo.measuring.benchmarks import OURS, Measurement, Workload, best_seconds
from search_demo.measuring.benchmarks._indexes import save_rows
from search_demo.measuring.benchmarks._queries import draw_keywords

ROWS = 1_000_000
COMMITS = 9
_ROW_CHARACTERS = 16
_KINDS = 50
_HIGHEST_PRICE = 10_000


def run(workload: Workload) -> Iterator[Measurement]:
    size = max(round(ROWS * workload.scale), 1)
    documents = workload.documents(ROWS * _ROW_CHARACTERS)
    whole = "".join(document.text for document in documents)
    keyword = max(draw_keywords(documents), key=whole.count)
    rows = _rows(documents)
    with TemporaryDirectory() as temporary:
        folder = Path(temporary, "index")
        update_index(folder, save_rows(Path(temporary, "rows.jsonl"), islice(rows, size)), jobs=None)
        with Index(folder) as index:

            def search() -> int:
                where = [("price", ">=", _HIGHEST_PRICE // 2)]
                return index.search(keyword, where=where, sort="-price", count=["kind"], related=False).total

            total, warm, fresh = search(), [], []
            for number in range(COMMITS):
                warm.append(best_seconds(search, 1))
                row = next(rows) | {"text": keyword, "price": _HIGHEST_PRICE}
                update_index(folder, save_rows(Path(temporary, f"{number}.jsonl"), [row]))
                fresh.append(best_seconds(search, 1))
            seen = search() - total
    work = f"search {size:,} rows"
    yield Measurement(work, "warm", 1000 * median(warm), "ms", False)
    yield Measurement(work, "after a commit", 1000 * median(fresh), "ms", False)
    yield Measurement("rows that match", OURS, total, "rows")
    yield Measurement("committed rows that the search found", OURS, seen, f"of {COMMITS}")


def _rows(documents: list[Document]) -> Iterator[dict[str, Any]]:
    """Yields rows without end: each has a short piece of the text, a kind and a price."""
    chance = random.Random(0)
    pieces = (piece for each in documents for piece in re.findall(rf"\S.{{0,{_ROW_CHARACTERS - 1}}}", each.text))
    for number, text in zip(count(), cycle(pieces)):
        kind, price = f"kind {chance.randrange(_KINDS)}", chance.randrange(_HIGHEST_PRICE)
        yield {"id": str(number), "text": text, "kind": kind, "price": price}
