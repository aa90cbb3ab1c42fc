"""Small real Whoosh indexes, in memory."""

from whoosh.fields import Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import QueryParser

from morph_analyzer.whoosh import LatticeField


def build(texts, field=None, segments=1, **options):
    """An index whose field "body" holds the texts, numbered in order."""
    index = RamStorage().create_index(Schema(body=field or LatticeField(stored=True, **options)))
    size = max(1, -(-len(texts) // segments))
    for start in range(0, len(texts), size):
        writer = index.writer()
        for text in texts[start : start + size]:
            writer.add_document(body=text)
        writer.commit(merge=False)
    return index


def scores(index, query, limit=None, **searcher_options):
    """Each hit's number and score, best first. A string goes through the stock parser."""
    if isinstance(query, str):
        query = QueryParser("body", index.schema).parse(query)
    with index.searcher(**searcher_options) as searcher:
        return dict(searcher.search(query, limit=limit).items())


def found(texts, query, **options):
    """The texts that match, best first."""
    return [texts[number] for number in scores(build(texts, **options), query)]
