"""The query for one word, phrase or range in one field, of whatever type the field is."""

import re
import unicodedata

from whoosh.fields import BOOLEAN, NUMERIC, FieldType, Schema
from whoosh.query import And, Every, MultiTerm, NullQuery, Phrase, Prefix, Query, Term, TermRange, Wildcard

from morph_analyzer.whoosh.field import LatticeField
from morph_analyzer.whoosh.parsing.chunks import chunk_query
from morph_analyzer.whoosh.parsing.syntax import Kind, Token, range_parts
from morph_analyzer.whoosh.parsing.values import range_query, value_query
from morph_analyzer.whoosh.postings.terms import LENGTH
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.proximity import NearPhrase
from morph_analyzer.whoosh.queries.words import ExactPhrase, Keyword, WordPattern

_WILDCARD = re.compile(r"[*?]")


def leaf_query(token: Token, name: str, schema: Schema) -> Query | None:
    """None if the token holds nothing to search for, as a stop word does not."""
    field = schema[name]
    if not token.text.strip():
        return None
    if token.kind is Kind.WORD and not token.text.strip("*"):
        return Term(name, LENGTH) if isinstance(field, LatticeField) else Every(name)
    if isinstance(field, LatticeField):
        return _lattice_leaf(token, name, field)
    if token.kind is Kind.RANGE:
        return range_leaf(name, schema, *range_parts(token.text))
    if isinstance(field, NUMERIC):
        try:
            return value_query(name, field, token.text)
        except ValueError as error:
            return _nothing(error)
    if isinstance(field, BOOLEAN):
        value = unicodedata.normalize("NFKC", token.text).lower()
        if value in field.trues or value in field.falses:
            return Term(name, value in field.trues)
        return _nothing(f"{token.text[:40]!r} is neither true nor false")
    if field.self_parsing():
        return _unless_null(field.parse_query(name, token.text).normalize())
    return _text_leaf(token, name, field)


def range_leaf(name: str, schema: Schema, start: str, end: str, skip_start: bool, skip_end: bool) -> Query:
    field = schema[name]
    if isinstance(field, NUMERIC):
        try:
            return range_query(name, field, start, end, skip_start, skip_end)
        except ValueError as error:
            return _nothing(error)
    if field.self_parsing():
        return _nothing(f"the values of {name} have no order")
    first, last = (_whole(field, text) if text else None for text in (start, end))
    return TermRange(name, first, last, skip_start, skip_end) if first or last else Every(name)


def scans_terms(leaf: Query) -> bool:
    """Whether the query may have to read any number of a field's terms."""
    return isinstance(leaf, WordPattern | MultiTerm) or (isinstance(leaf, Every) and leaf.fieldname is not None)


def _lattice_leaf(token: Token, name: str, field: LatticeField) -> Query | None:
    if token.kind is Kind.PHRASE and token.slop > 1:
        return NearPhrase(name, f"{token.text}~{token.slop}")
    if token.kind is Kind.PHRASE:
        return ExactPhrase(name, token.text)
    if token.kind is Kind.LITERAL:
        return None if field.language.is_stop_text(token.text) else Keyword(name, token.text)
    # Running text has no order, so [HOW TO 入門] is three words.
    words = token.text[1:-1].split() if token.kind is Kind.RANGE else [token.text]
    queries = [_unless_null(chunk_query(field.language, name, word.rstrip("?"))) for word in words]
    parts = [part for query in queries if query is not None for part in (query if type(query) is And else [query])]
    parts = [_pattern_or_text(part) for part in parts]
    return AllOf(parts) if len(parts) > 1 else parts[0] if parts else None


def _pattern_or_text(query: Query) -> Query:
    """The wildcard in 2*3 or 何?それ may be the very character that is sought."""
    if isinstance(query, WordPattern) and _WILDCARD.search(query.text.strip("*")):
        return AnyOf([query, Keyword(query.fieldname, query.text)])
    return query


def _text_leaf(token: Token, name: str, field: FieldType) -> Query | None:
    if token.kind is Kind.WORD and _WILDCARD.search(token.text.rstrip("?")):
        pattern = _whole(field, token.text)
        if pattern.endswith("*") and not _WILDCARD.search(pattern[:-1]):
            return Prefix(name, pattern[:-1])
        return Wildcard(name, re.sub(r"\*+", "*", pattern).replace("[", "[[]"))
    words = list(field.process_text(token.text, mode="query"))
    if len(words) < 2:
        return Term(name, words[0]) if words else None
    if (token.kind is Kind.PHRASE or field.multitoken_query == "phrase") and field.supports("positions"):
        return Phrase(name, words, token.slop)
    return (AnyOf if field.multitoken_query == "or" else AllOf)(Term(name, word) for word in dict.fromkeys(words))


def _whole(field: FieldType, text: str) -> str:
    """The text as the field spells it, but uncut."""
    return next(iter(field.process_text(text, mode="query", tokenize=False, removestops=False)), text)


def _unless_null(query: Query) -> Query | None:
    return None if query == NullQuery else query


def _nothing(problem: object) -> Query:
    """Unlike Whoosh's error query, this is not dropped: 価格:安い must not find every price."""
    query = AnyOf([])
    query.error = str(problem)
    return query
