"""What programs write for haystack's other backends, and our query language lacks: escapes, and ranges on text."""

import re
from collections.abc import Callable

from whoosh.fields import Schema
from whoosh.query import Query

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.ranking.parsing.parser import parse
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token, range_parts
from morph_analyzer.search.ranking.tree import Node, StoreQuery
from morph_analyzer.whoosh.parsing.fields import SchemaFields
from morph_analyzer.whoosh.queries.wrapping import wrapped

RangeMaker = Callable[[str, str, str, bool, bool], Query]

_ESCAPE = re.compile(r'\\([-+&|!(){}\[\]^"~*?:./])')
_SYNTAX_ESCAPE = re.compile(r'\\[-+&|(){}\[\]^"~*?:]')
_QUOTATION = r'"(?:\\.|[^"\\])*"'
_WORD = re.compile(rf'{_QUOTATION}|(?P<lead>[-+]?(?:\w{{1,100}}:)?)(?P<word>(?:\\\S|[^\s()"])+)')
_RANGE = r"[\[{][^\]}]{0,200}?(?<![a-z])TO(?![a-z])[^\]}]{0,200}[\]}]"
_FIELD_RANGE = re.compile(rf"{_QUOTATION}|\b(?P<name>\w+):(?P<range>{_RANGE}|\({_RANGE}\))", re.IGNORECASE)
# Haystack keeps two underscores for its own filters, so no field has a name that ends so.
_AS_RANGE = "__range"


def unescaped(text: str) -> str:
    return _ESCAPE.sub(r"\1", text)


def without_escapes(query: str) -> str:
    r"""Rewrites a query's escapes: a\(1\) becomes 'a(1)', in which no character is syntax."""

    def rewritten(match: re.Match[str]) -> str:
        if match["word"] and _SYNTAX_ESCAPE.search(match["word"]):
            return f"{match['lead']}'{unescaped(match['word'])}'"
        return unescaped(match[0].replace('\\"', " "))

    return _WORD.sub(rewritten, query) if "\\" in query else query


def parse_with_ranges(text: str, name: str, schema: Schema, make_range: RangeMaker) -> Query:
    """Parses a query for the field `name`. A range is a range if it follows a field's name or is the whole query."""
    fields = _FieldsWithRanges(schema, make_range)
    fields.require([name])
    text = f"{name}:{text}" if re.fullmatch(_RANGE, text, re.IGNORECASE) else text

    def marked(match: re.Match[str]) -> str:
        return f"{match['name']}{_AS_RANGE}:{match['range']}" if fields.called(match["name"] or "") else match[0]

    return wrapped(parse(_FIELD_RANGE.sub(marked, text), fields, {name: 1.0}))


class _FieldsWithRanges(SchemaFields):
    """Gives each field a second name, under which the parser does not take it for running text."""

    def __init__(self, schema: Schema, make_range: RangeMaker) -> None:
        super().__init__(schema)
        self._make_range = make_range

    def called(self, typed: str) -> str | None:
        name = super().called(typed.removesuffix(_AS_RANGE))
        return name + _AS_RANGE if name and typed.endswith(_AS_RANGE) else name

    def language(self, name: str) -> Language | None:
        return None if name.endswith(_AS_RANGE) else super().language(name)

    def other_query(self, token: Token, name: str) -> Node | None:
        if not name.endswith(_AS_RANGE):
            return super().other_query(token, name)
        if token.kind is not Kind.RANGE:
            return None
        return StoreQuery(self._make_range(name.removesuffix(_AS_RANGE), *range_parts(token.text)), is_scan=True)
