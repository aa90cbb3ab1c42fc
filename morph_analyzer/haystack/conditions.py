"""The filters of a SearchQuerySet as plain data, and the query class that hands them to the backend."""

import json
import re
from datetime import date
from typing import Any, NamedTuple

from haystack.backends import BaseSearchQuery, SearchNode
from haystack.backends.whoosh_backend import WhooshSearchQuery

from morph_analyzer.haystack.values import moment

_PIECE = re.compile(r'NOT \(|[()]| AND | OR |\{"field": (?:"(?:[^"\\]|\\.)*"|[^"{}])*\}')


class Condition(NamedTuple):
    field: str
    test: str  # the part after the two underscores, such as "gte"
    kind: str | None  # the name of haystack's input type, such as "auto_query"
    value: Any  # a text, or a list of texts for "in" and "range"

    @classmethod
    def of(cls, field: str, test: str, value: Any) -> "Condition":
        kind = getattr(value, "input_type_name", None)
        value = value.query_string if kind else value
        if test in ("in", "range") and kind not in ("raw", "auto_query"):
            return cls(field, test, kind, [_text(getattr(each, "query_string", each)) for each in value])
        return cls(field, test, kind, _text(value))


class Group(NamedTuple):
    parts: list["Condition | Group"]
    is_any: bool = False
    is_negated: bool = False

    @classmethod
    def of(cls, node: SearchNode) -> "Group":
        parts: list[Condition | Group] = []
        for child in node.children:
            if isinstance(child, tuple):
                field, test = node.split_expression(child[0])
                parts.append(Condition.of(field, test, child[1]))
            else:
                parts.append(cls.of(child))
        return cls(parts, node.connector == SearchNode.OR, node.negated)


class Filters(str):
    """Haystack hands a backend a string, which it also logs. This one carries the filters that it describes."""

    tree: SearchNode
    boosts: dict[str, float]


class LatticeSearchQuery(BaseSearchQuery):
    def build_query(self) -> Filters:
        try:
            description = self._clone(WhooshSearchQuery).build_query()
        except (AttributeError, TypeError):  # The stock backend has no spelling for some filters, such as Not(5).
            description = super().build_query()
        filters = Filters(description)
        filters.tree, filters.boosts = self.query_filter, self.boost
        return filters

    def build_query_fragment(self, field: str, filter_type: str, value: Any) -> str:
        """`narrow` keeps only the text of an SQ, so each condition is written as JSON, for `read_group`."""
        return json.dumps(Condition.of(field, filter_type, value)._asdict(), ensure_ascii=False)

    def clean(self, query_fragment: Any) -> Any:
        """Nothing needs escaping, and an escape would change the facet value that FacetedSearchForm passes through."""
        return query_fragment


def read_group(text: str) -> Group | None:
    """Returns the conditions that `narrow` wrote for an SQ, or None for any other text."""
    pieces = _PIECE.findall(text)
    if "".join(pieces) != text or "{" not in text:
        return None
    groups = [Group([])]
    try:
        for piece in pieces:
            if piece.endswith("("):
                groups.append(Group([], is_negated=piece != "("))
            elif piece == ")":
                groups[-2].parts.append(groups.pop())
            elif piece == " OR ":
                groups[-1] = groups[-1]._replace(is_any=True)
            elif piece != " AND ":
                groups[-1].parts.append(Condition(**json.loads(piece)))
    except (IndexError, TypeError, ValueError):
        return None
    return groups[0] if len(groups) == 1 else None


def _text(value: Any) -> str:
    if isinstance(value, date):
        exact = moment(value)
        return f"{exact.year:04}{exact:%m%d%H%M%S%f}" if hasattr(value, "hour") else f"{exact.year:04}{exact:%m%d}"
    return str(value)
