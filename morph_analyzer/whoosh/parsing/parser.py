"""The query language that people type. docs/queries.md describes it."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from whoosh.fields import Schema
from whoosh.qparser import AndGroup, OrGroup
from whoosh.query import Every, Not, NullQuery, Query

from morph_analyzer.errors import InputError
from morph_analyzer.whoosh.field import LatticeField
from morph_analyzer.whoosh.parsing.leaves import leaf_query, scans_terms
from morph_analyzer.whoosh.parsing.spaced_synonyms import with_spaced_synonyms
from morph_analyzer.whoosh.parsing.syntax import Kind, Token, tokenize
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.spelling.synonyms import Synonyms

MAX_CHARACTERS = 10_000
MAX_TERMS = 300
MAX_PATTERNS = 20
MAX_NESTING = 32

_LONE_SURROGATE = re.compile(r"[\ud800-\udfff]")  # Whoosh cannot encode one.
_TERMS = (Kind.WORD, Kind.LITERAL, Kind.PHRASE, Kind.RANGE)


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
        searchable = [name for name, kind in schema.items() if kind.format]
        self._names = {_plain(name): name for name in searchable}
        self._names |= {_plain(alias): target for alias, target in (aliases or {}).items()}
        for name in [*self._defaults, *self._names.values()] if self._defaults else [""]:
            if not self._is_searchable(name):
                raise InputError(f"the schema has no searchable field {name!r}; choose from {', '.join(searchable)}")
        if not all(0 <= boost < math.inf for boost in self._defaults.values()):
            raise InputError(f"a field's boost must be a number from 0 up; correct {self._defaults}")

    def parse(self, text: str) -> Query:
        """NullQuery if the text has nothing to search for. Raises InputError only past this module's limits."""
        if not isinstance(text, str):
            raise InputError(f"a query must be a str, not {type(text).__name__}; decode it first")
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"the query has {len(text):,} characters; shorten it to {MAX_CHARACTERS:,}")
        # A stack in place of recursion: brackets that group nothing new are not nesting, however many they are.
        groups = [_Group(self._defaults, self._requires_all)]
        tokens = list(tokenize(_LONE_SURROGATE.sub("\ufffd", text), self._field_called))
        for token in with_spaced_synonyms(tokens, self._synonyms()):
            group = groups[-1]
            if token.kind is Kind.OPEN:
                groups.append(_Group(group.next_fields, self._requires_all))
            elif token.kind is Kind.CLOSE:
                if len(groups) > 1:
                    groups[-2].add(groups.pop().query())
            elif token.kind is Kind.EVERYTHING:
                group.add(Every())
            elif token.kind in _TERMS:
                group.add(self._term(token, group.next_fields))
            else:
                group.note(token)
        while len(groups) > 1:
            groups[-2].add(groups.pop().query())
        query = groups[0].query()
        if query is None:
            return NullQuery
        _check_cost(list(query.leaves()), len(self._defaults))
        return query if isinstance(query, AllOf | AnyOf | LatticeQuery) else AllOf([query])

    def _synonyms(self) -> list[Synonyms]:
        fields = (self.schema[name] for name in self._defaults)
        return [each.language.synonyms for each in fields if isinstance(each, LatticeField) and each.language.synonyms]

    def _is_searchable(self, name: str) -> bool:
        return name in self.schema and self.schema[name].format is not None

    def _field_called(self, typed: str) -> str | None:
        return typed if self._is_searchable(typed) else self._names.get(_plain(typed))

    def _term(self, token: Token, fields: Mapping[str, float]) -> Query | None:
        found = ((leaf_query(token, name, self.schema), boost) for name, boost in fields.items())
        return _joined(AnyOf, [_boosted(query, boost) for query, boost in found if query is not None])


@dataclass
class _Group:
    """One level of brackets as it is read. As in Whoosh, NOT binds tightest, then AND, then OR, then the space."""

    fields: Mapping[str, float]
    requires_all: bool
    clauses: list[list[list[Query]]] = field(default_factory=list)  # by space, then by OR, then by AND
    required: set[int] = field(default_factory=set)  # the clauses marked with +
    pending: list[Token] = field(default_factory=list)  # operators and field names that wait for their term
    can_boost: bool = False

    @property
    def next_fields(self) -> Mapping[str, float]:
        named = [token.text for token in self.pending if token.kind is Kind.FIELD]
        return {named[-1]: 1.0} if named else self.fields

    def note(self, token: Token) -> None:
        if token.kind is not Kind.BOOST:
            self.pending.append(token)
        elif self.can_boost:
            last = self.clauses[-1][-1]
            last[-1] = _boosted(last[-1], float(token.text))
        self.can_boost = False

    def add(self, query: Query | None) -> None:
        kinds = [token.kind for token in self.pending]
        self.pending, self.can_boost = [], query is not None
        if query is None:
            # A stop word leaves its clause open: `a の OR b` must not become `a OR b`.
            if Kind.OR not in kinds and Kind.AND not in kinds:
                self.clauses.append([[]])
            return
        if (kinds.count(Kind.NOT) + kinds.count(Kind.ANDNOT)) % 2:
            query = query.query if isinstance(query, Not) else Not(query)
        if self.clauses and Kind.ANDMAYBE in kinds:
            query = AnyOf([query, Every(boost=0.0)])
        if self.clauses and Kind.REQUIRE in kinds:
            query = _boosted(query, 0.0)
        if self.clauses and Kind.OR in kinds:
            self.clauses[-1].append([query])
        elif self.clauses and Kind.AND in kinds:
            self.clauses[-1][-1].append(query)
        else:
            if Kind.MUST in kinds or Kind.REQUIRE in kinds:
                self.required.add(len(self.clauses))
            self.clauses.append([[query]])

    def query(self) -> Query | None:
        clauses = [_joined(AnyOf, [_joined(AllOf, terms) for terms in clause]) for clause in self.clauses]
        if self.requires_all:
            return _joined(AllOf, clauses)
        binding = [each for number, each in enumerate(clauses) if number in self.required or isinstance(each, Not)]
        optional = [each for each in clauses if each is not None and each not in binding]
        if optional and self.required:
            optional.append(Every(boost=0.0))
        return _joined(AllOf, [_joined(AnyOf, optional), *binding])


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower()


def _check_cost(leaves: list[Query], default_fields: int) -> None:
    if len(leaves) > MAX_TERMS * default_fields:
        raise InputError(f"the query has more than {MAX_TERMS} keywords; use fewer")
    if sum(map(scans_terms, leaves)) > MAX_PATTERNS * default_fields:
        raise InputError(f"the query has more than {MAX_PATTERNS} wildcards; use fewer")


def _boosted(query: Query, factor: float) -> Query:
    return query if factor == 1 else query.with_boost(query.boost * factor)


def _joined(kind: type[AllOf] | type[AnyOf], queries: Iterable[Query | None]) -> Query | None:
    given = [query for query in queries if query is not None]
    if len(given) == 1:
        return given[0]
    parts: list[Query] = []
    for query in given:
        parts += query.subqueries if type(query) is kind and query.boost == 1 and query.subqueries else [query]
    parts = list(dict.fromkeys(parts))
    if len(parts) < 2:
        return parts[0] if parts else None
    joined = kind(parts)
    if joined.depth > MAX_NESTING:
        raise InputError(f"the query's AND, OR and NOT are nested more than {MAX_NESTING} deep; simplify it")
    return joined
