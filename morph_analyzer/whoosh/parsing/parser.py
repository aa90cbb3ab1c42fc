"""The parser of what people type, for a Whoosh schema. Pickles name this module."""

import math
from collections.abc import Iterable, Mapping

from whoosh.fields import Schema
from whoosh.qparser import AndGroup, OrGroup
from whoosh.query import NullQuery, Query

from morph_analyzer.errors import InputError
from morph_analyzer.search.ranking.parsing.parser import parse
from morph_analyzer.whoosh.parsing.fields import SchemaFields
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.wrapping import wrapped


class LatticeParser:
    """Turns what a person typed into a query. A stray quote, bracket or operator is ignored, never an error.

    `fieldname` is where a term without a field name is sought: one name, several, or a mapping from names to boosts.
    `aliases` gives fields other names, such as {"題名": "title"}. With `group=OrGroup`, no keyword is required.
    """

    def __init__(
        self,
        fieldname: str | Iterable[str] | Mapping[str, float],
        schema: Schema,
        *,
        aliases: Mapping[str, str] | None = None,
        group: type = AndGroup,
    ) -> None:
        names = [fieldname] if isinstance(fieldname, str) else fieldname
        self.schema = schema
        self._defaults = dict(names) if isinstance(names, Mapping) else dict.fromkeys(names, 1.0)
        self._requires_all = not issubclass(group, OrGroup)
        self._names = dict(aliases or {})
        SchemaFields(schema).require([*self._defaults, *self._names.values()] if self._defaults else [""])
        if not all(0 <= boost < math.inf for boost in self._defaults.values()):
            raise InputError(f"a field's boost must be a number from 0 up; correct {self._defaults}")

    def parse(self, text: str) -> Query:
        """Returns NullQuery if the text has nothing to search for. Raises InputError only past the stated limits."""
        node = parse(text, SchemaFields(self.schema, self._names), self._defaults, self._requires_all)
        if node is None:
            return NullQuery
        query = wrapped(node)
        return query if isinstance(query, AllOf | AnyOf | LatticeQuery) else AllOf([query])
