"""A snippet of any text for a Whoosh query. Pickles name this module for `Snippet`."""

from whoosh.fields import FieldType, Schema
from whoosh.query import Query

from morph_analyzer.checks import check_text
from morph_analyzer.errors import InputError
from morph_analyzer.search.snippets.snippet import Snippet, snippet_around
from morph_analyzer.whoosh.analyzer import LatticeAnalyzer
from morph_analyzer.whoosh.field import LatticeField
from morph_analyzer.whoosh.highlighting.matches import find_matches, token_matches


def snippet(text: str, query: Query, schema: Schema, fieldname: str, max_chars: int | None = 160) -> Snippet:
    """Returns the sentences of `text` that best show why it matches, on one line; its opening if nothing matches.

    `max_chars` counts characters of the text, not the ellipses. None keeps the whole text exactly as it is.
    """
    text = check_text(text)
    if fieldname not in schema:
        raise InputError(f"the schema has no field {fieldname!r}; choose from {', '.join(schema.names())}")
    field = schema[fieldname]
    if isinstance(field, LatticeField):
        matches = find_matches(query, schema, fieldname, text)
    else:
        words = {word for name, word in query.iter_all_terms() if name == fieldname}
        tokens = field.tokenize(text, chars=True, mode="index") if words else ()
        matches = token_matches(token for token in tokens if token.text in words)
    return snippet_around(text, matches, max_chars, _model_of(field))


def _model_of(field: FieldType) -> str:
    """Returns the model that analyses the field, or "ja" if its analyzer is not ours."""
    steps = getattr(field.analyzer, "items", [field.analyzer])
    return next((step._options.model for step in steps if isinstance(step, LatticeAnalyzer)), "ja")
