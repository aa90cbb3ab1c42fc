"""The grammar of the query language that people type. docs/queries.md describes it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from morph_analyzer.errors import InputError
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.ranking.all_words import AllWords
from morph_analyzer.search.ranking.parsing.keywords import as_exclusion, token_query
from morph_analyzer.search.ranking.parsing.spaced_words import with_spaced_words
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token, tokenize
from morph_analyzer.search.ranking.tree import AllOf, AnyOf, Everything, Node, Not, TextQuery, with_leaves
from morph_analyzer.search.ranking.words import Keyword

MAX_CHARACTERS = 10_000
MAX_TERMS = 300
MAX_PATTERNS = 20
MAX_NESTING = 32

_LONE_SURROGATE = re.compile(r"[\ud800-\udfff]")  # It cannot be encoded as a term.
_TERMS = (Kind.WORD, Kind.LITERAL, Kind.PHRASE, Kind.RANGE)
_ANYTHING = Everything(boost=0.0)


class Fields(Protocol):
    """What the parser must know about the fields of a store."""

    def called(self, typed: str) -> str | None:
        """Returns the field that a typed name stands for, or None if the name is only text."""

    def language(self, name: str) -> Language | None:
        """Returns the language of a text field, or None for a field of another type."""

    def other_query(self, token: Token, name: str) -> Node | None:
        """Returns the query for a token in a field of another type, or None if it holds nothing to search for."""


def parse(
    text: str,
    fields: Fields,
    defaults: Mapping[str, float],
    requires_all: bool = True,
    min_weight: float = 0.0,
    all_words: bool = True,
) -> Node | None:
    """Returns the query's tree, or None if it has nothing to search for. Raises InputError only past the limits above.

    A term without a field name is sought in `defaults`, which maps the names of fields to their boosts. Without
    `all_words`, the words of a run of text must be adjacent in a document.
    """
    if not isinstance(text, str):
        raise InputError(f"a query must be a str, not {type(text).__name__}; decode it first")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the query has {len(text):,} characters; shorten it to {MAX_CHARACTERS:,}")
    tokens = list(tokenize(_LONE_SURROGATE.sub("\ufffd", text), fields.called))
    synonyms = [each.synonyms for each in map(fields.language, defaults) if each and each.synonyms]
    # A stack in place of recursion: brackets that group nothing new are not nesting, however many they are.
    brackets = [_Bracket(defaults, requires_all)]
    for token in with_spaced_words(tokens, synonyms):
        bracket = brackets[-1]
        if token.kind is Kind.OPEN:
            brackets.append(_Bracket(bracket.next_fields, requires_all))
        elif token.kind is Kind.CLOSE:
            if len(brackets) > 1:
                brackets[-2].add(brackets.pop().query())
        elif token.kind is Kind.EVERYTHING:
            bracket.add(Everything())
        elif token.kind in _TERMS:
            bracket.add(_in_any_field(token, bracket.next_fields, fields))
        else:
            bracket.note(token)
    while len(brackets) > 1:
        brackets[-2].add(brackets.pop().query())
    query = brackets[0].query()
    if query is None:
        return None
    _check_cost([leaf for leaf, _ in query.leaves()], len(defaults))
    return with_leaves(
        query, lambda leaf, is_out: as_exclusion(leaf) if is_out else _sought(leaf, min_weight, all_words)
    )


def term_query(token: Token, name: str, fields: Fields) -> Node | None:
    """Returns the query for one word, phrase or range in one field, of whatever type."""
    if not token.text.strip():
        return None
    language = fields.language(name)
    return token_query(token, name, language) if language else fields.other_query(token, name)


def _in_any_field(token: Token, boosts: Mapping[str, float], fields: Fields) -> Node | None:
    text_fields = [name for name in boosts if fields.language(name)]

    def spread(leaf: Node, _: bool) -> Node:
        if not isinstance(leaf, AllWords):
            return leaf
        return replace(leaf, other_fields=tuple(name for name in text_fields if name != leaf.fieldname))

    found = ((term_query(token, name, fields), boost) for name, boost in boosts.items())
    return _joined(AnyOf, [with_leaves(query, spread).boosted(boost) for query, boost in found if query is not None])


def _sought(leaf: Node, min_weight: float, all_words: bool) -> Node:
    if isinstance(leaf, AllWords) and not all_words:
        leaf = Keyword(leaf.fieldname, leaf.text, boost=leaf.boost)
    return replace(leaf, min_weight=min_weight) if min_weight and isinstance(leaf, TextQuery) else leaf


@dataclass
class _Bracket:
    """One level of brackets as it is read. NOT binds tightest, then AND, then OR, then the space."""

    fields: Mapping[str, float]
    requires_all: bool
    clauses: list[list[list[Node]]] = field(default_factory=list)  # grouped by space, then by OR, then by AND
    required: set[int] = field(default_factory=set)  # the numbers of the clauses that are marked with +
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
            last[-1] = last[-1].boosted(float(token.text))
        self.can_boost = False

    def add(self, query: Node | None) -> None:
        kinds = [token.kind for token in self.pending]
        self.pending, self.can_boost = [], query is not None
        if query is None:
            # A stop word leaves its clause open: `a の OR b` must not become `a OR b`.
            if Kind.OR not in kinds and Kind.AND not in kinds:
                self.clauses.append([[]])
            return
        if (kinds.count(Kind.NOT) + kinds.count(Kind.ANDNOT)) % 2:
            query = query.part if isinstance(query, Not) else Not(query)
        if self.clauses and Kind.ANDMAYBE in kinds:
            query = AnyOf((query, _ANYTHING))
        if self.clauses and Kind.REQUIRE in kinds:
            query = query.boosted(0.0)
        if self.clauses and Kind.OR in kinds:
            self.clauses[-1].append([query])
        elif self.clauses and Kind.AND in kinds:
            self.clauses[-1][-1].append(query)
        else:
            if Kind.MUST in kinds or Kind.REQUIRE in kinds:
                self.required.add(len(self.clauses))
            self.clauses.append([[query]])

    def query(self) -> Node | None:
        clauses = [_joined(AnyOf, [_joined(AllOf, terms) for terms in clause]) for clause in self.clauses]
        if self.requires_all:
            return _joined(AllOf, clauses)
        binding = [each for number, each in enumerate(clauses) if number in self.required or isinstance(each, Not)]
        optional = [each for each in clauses if each is not None and each not in binding]
        if optional and self.required:
            optional.append(_ANYTHING)
        return _joined(AllOf, [_joined(AnyOf, optional), *binding])


def _check_cost(leaves: list[Node], default_fields: int) -> None:
    if len(leaves) > MAX_TERMS * default_fields:
        raise InputError(f"the query has more than {MAX_TERMS} keywords; use fewer", key="many_terms", most=MAX_TERMS)
    if sum(leaf.scans_terms for leaf in leaves) > MAX_PATTERNS * default_fields:
        message = f"the query has more than {MAX_PATTERNS} wildcards; use fewer"
        raise InputError(message, key="many_patterns", most=MAX_PATTERNS)


def _joined(kind: type[AllOf] | type[AnyOf], queries: Iterable[Node | None]) -> Node | None:
    """Groups the queries, without repeats, and without a group inside another of its own kind."""
    given = [query for query in queries if query is not None]
    if len(given) == 1:
        return given[0]
    parts: list[Node] = []
    for query in given:
        parts += query.parts if isinstance(query, kind) and query.boost == 1 and query.parts else [query]
    parts = list(dict.fromkeys(parts))
    if len(parts) < 2:
        return parts[0] if parts else None
    joined = kind(tuple(parts))
    if joined.depth > MAX_NESTING:
        message = f"the query's AND, OR and NOT are nested more than {MAX_NESTING} deep; simplify it"
        raise InputError(message, key="deep_query", most=MAX_NESTING)
    return joined
