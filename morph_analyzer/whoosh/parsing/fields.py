"""A Whoosh schema as the core's parser sees it, with the queries for fields that are not a `LatticeField`."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from whoosh.fields import BOOLEAN, NUMERIC, FieldType, Schema
from whoosh.query import Every, NullQuery, Phrase, Prefix, Query, Term, TermRange, Wildcard

from morph_analyzer.errors import InputError
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token, range_parts
from morph_analyzer.search.ranking.tree import Node, StoreQuery
from morph_analyzer.whoosh.field import LatticeField
from morph_analyzer.whoosh.parsing.ranges import range_query, value_query
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.collection import node_of

_WILDCARD = re.compile(r"[*?]")


class SchemaFields:
    def __init__(self, schema: Schema, aliases: Mapping[str, str] | None = None) -> None:
        self._schema = schema
        self._searchable = [name for name, field in schema.items() if field.format]
        named = {name: name for name in self._searchable} | dict(aliases or {})
        self._names = {_plain(name): target for name, target in named.items()}

    def require(self, names: Iterable[str]) -> None:
        for name in names:
            if not self._is_searchable(name):
                choices = ", ".join(self._searchable)
                raise InputError(f"the schema has no searchable field {name!r}; choose from {choices}")

    def called(self, typed: str) -> str | None:
        return typed if self._is_searchable(typed) else self._names.get(_plain(typed))

    def language(self, name: str) -> Language | None:
        field = self._schema[name]
        return field.language if isinstance(field, LatticeField) else None

    def other_query(self, token: Token, name: str) -> Node | None:
        query = _stock_query(token, name, self._schema)
        if query is None:
            return None
        # A query that matches nothing stays whole, with the error that says why.
        return StoreQuery(query) if query.error else node_of(query)

    def _is_searchable(self, name: str) -> bool:
        return name in self._schema and self._schema[name].format is not None


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower()


def _stock_query(token: Token, name: str, schema: Schema) -> Query | None:
    field = schema[name]
    if token.kind is Kind.WORD and not token.text.strip("*"):
        return Every(name)
    if token.kind is Kind.RANGE:
        return range_leaf(name, schema, *range_parts(token.text))
    if isinstance(field, NUMERIC):
        try:
            return value_query(name, field, token.text)
        except ValueError as error:
            return _nothing(error)
    if isinstance(field, BOOLEAN):
        value = _plain(token.text)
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
    """Returns the text as the field's analyzer would spell it, without cutting it into words."""
    return next(iter(field.process_text(text, mode="query", tokenize=False, removestops=False)), text)


def _unless_null(query: Query) -> Query | None:
    return None if query == NullQuery else query


def _nothing(problem: object) -> Query:
    """Returns a query with no hits. Whoosh's error query would be dropped, and 価格:安い find every price."""
    query = AnyOf([])
    query.error = str(problem)
    return query
