"""Completion of what a user has begun to type, for a Whoosh searcher."""

from whoosh.searching import Searcher

from morph_analyzer.errors import InputError
from morph_analyzer.search.ranking import completion
from morph_analyzer.whoosh.queries.collection import SearcherCollection


def complete(searcher: Searcher, fieldname: str, prefix: str, limit: int = 10) -> list[str]:
    """Returns the field's commonest words that start with `prefix`, or whose reading does, in their folded spelling."""
    field = SearcherCollection(searcher).field(fieldname)
    if field is None:
        raise InputError(f"the index has no field {fieldname!r}; choose one of {', '.join(searcher.schema.names())}")
    return completion.complete(field, prefix, limit)
