"""Our own searches, through a real index, the stock parser and the stock searcher."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from whoosh.fields import FieldType, Schema
from whoosh.qparser import QueryParser
from whoosh.query import Query
from whoosh.searching import Searcher

from morph_analyzer.whoosh import AnyWords, LatticeParser
from search_demo.measuring.evaluation.measure import Search
from search_demo.measuring.evaluation.ranking import CUTOFF
from search_demo.measuring.temporary import temporary_whoosh_index

FIELD = "body"


@contextmanager
def temporary_searcher(documents: Iterable[str], field: FieldType) -> Iterator[Searcher]:
    """Indexes the documents in a temporary folder and yields a searcher. Their numbers follow the order given."""
    with temporary_whoosh_index(Schema(**{FIELD: field})) as built:
        with built.writer(limitmb=512) as writer:
            for document in documents:
                writer.add_document(**{FIELD: document})
        with built.searcher() as searcher:
            yield searcher


def keyword_search(searcher: Searcher, min_weight: float = 0.0) -> Search:
    """Whoosh's own parser cannot take a `min_weight`, so with one the parser is ours."""
    schema = searcher.schema
    parser = LatticeParser(FIELD, schema, min_weight=min_weight) if min_weight else QueryParser(FIELD, schema)
    return lambda text: _numbers(searcher, parser.parse(text), None)


def ranked_search(searcher: Searcher) -> Search:
    return lambda text: _numbers(searcher, AnyWords(FIELD, text), CUTOFF)


def _numbers(searcher: Searcher, query: Query, limit: int | None) -> list[int]:
    return [number for number, _ in searcher.search(query, limit=limit).items()]
