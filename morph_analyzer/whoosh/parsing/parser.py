"""The parser of what people type, for a Whoosh schema. Pickles name this module."""

from collections.abc import Mapping

from whoosh.fields import Schema
from whoosh.qparser import AndGroup, OrGroup
from whoosh.query import NullQuery, Query

from morph_analyzer.checks import check_flag, check_min_weight
from morph_analyzer.search.ranking.parsing.parser import parse
from morph_analyzer.whoosh.parsing.fields import SchemaFields
from morph_analyzer.whoosh.queries.base import FieldNames, LatticeQuery, field_boosts
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.wrapping import wrapped


class LatticeParser:
    """Turns what a person typed into a query. A stray quote, bracket or operator is ignored, never an error.

    `fieldname` is where a term without a field name is sought: one name, several, or a mapping from names to boosts.
    `aliases` gives fields other names, such as {"題名": "title"}. With `group=OrGroup`, no keyword is required.
    Matches that are less probable than `min_weight` are left out. With `all_words=False`, the words of a run of text
    must be adjacent in a document.
    """

    # Earlier releases pickled neither of these.
    _min_weight, _all_words = 0.0, True

    def __init__(
        self,
        fieldname: FieldNames,
        schema: Schema,
        *,
        aliases: Mapping[str, str] | None = None,
        group: type = AndGroup,
        min_weight: float = 0.0,
        all_words: bool = True,
    ) -> None:
        self.schema = schema
        self._defaults = field_boosts(fieldname)
        self._min_weight, self._all_words = check_min_weight(min_weight), check_flag("all_words", all_words)
        self._requires_all = not issubclass(group, OrGroup)
        self._names = dict(aliases or {})
        SchemaFields(schema).require([*self._defaults, *self._names.values()])

    def parse(self, text: str) -> Query:
        """Returns NullQuery if the text has nothing to search for. Raises InputError only past the stated limits."""
        fields = SchemaFields(self.schema, self._names)
        node = parse(text, fields, self._defaults, self._requires_all, self._min_weight, self._all_words)
        if node is None:
            return NullQuery
        query = wrapped(node)
        return query if isinstance(query, AllOf | AnyOf | LatticeQuery) else AllOf([query])
