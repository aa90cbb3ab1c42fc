"""Completion of what a user has begun to type, for a Whoosh searcher."""

from whoosh.searching import Searcher

from morph_analyzer.errors import InputError
from morph_analyzer.search import completion
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.whoosh.queries.collection import SearcherCollection


def complete(searcher: Searcher, fieldname: str, prefix: str, limit: int = 10) -> list[str]:
    """Returns the field's commonest words, names and compounds that start with `prefix`, or whose reading does.

    If the field is not stored, they are folded, and end with the word that is being typed.
    """
    field = SearcherCollection(searcher).field(fieldname)
    if field is None:
        raise InputError(f"the index has no field {fieldname!r}; choose one of {', '.join(searcher.schema.names())}")

    def stored_text(number: int) -> list[DividedText]:
        value = searcher.stored_fields(number).get(fieldname)
        return [DividedText(value)] if isinstance(value, str) else []

    return completion.complete(field, prefix, limit, stored_text)
