"""Suggestions for "Did you mean", for a Whoosh searcher."""

from collections.abc import Iterable
from functools import partial
from itertools import islice

from whoosh.searching import Searcher

from morph_analyzer.errors import InputError
from morph_analyzer.search.ranking.parsing.parser import parse
from morph_analyzer.search.ranking.suggestion import suggestions
from morph_analyzer.whoosh.parsing.fields import SchemaFields
from morph_analyzer.whoosh.queries.collection import SearcherCollection, field_language


def suggest(searcher: Searcher, fieldname: str | Iterable[str], text: str, limit: int = 5) -> list[str]:
    """Returns corrected queries that have hits, best first; none if the text has no slip that the index can mend.

    The text is read as `LatticeParser` reads it, and keeps its operators, field names and quotes.
    """
    if not isinstance(limit, int) or limit < 0:
        raise InputError(f"the limit cannot be {limit!r}; give a whole number, 0 or more")
    names, fields = [fieldname] if isinstance(fieldname, str) else list(fieldname), SchemaFields(searcher.schema)
    fields.require(names or [""])
    for name in names:
        field_language(searcher.schema[name], name)
    parse_text = partial(parse, fields=fields, defaults=dict.fromkeys(names, 1.0))
    return list(islice(suggestions(SearcherCollection(searcher.get_parent()), text, parse_text), limit))
