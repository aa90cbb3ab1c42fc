"""A query as a condition on the server's tokens. Every document that matches meets it, and few others do.

The tokens have no positions. Pairs of adjacent units stand in for those.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise, product

from whoosh import query as stock

from indexer.cells import marker
from indexer.opensearch import clauses
from indexer.opensearch.clauses import ALL, all_of, any_of
from indexer.opensearch.client import Json
from indexer.opensearch.documents import pair_token
from indexer.searching.columns import Columns
from indexer.searching.named_columns import ValueQuery
from indexer.searching.queries import QUESTION_TITLE_BOOST
from indexer.searching.views import only_columns, stored_field
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.language.required_words import required_words
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.all_words import AllWords
from morph_analyzer.search.ranking.any_words import AnyWords, sought_words, word_spellings
from morph_analyzer.search.ranking.proximity import NearPhrase
from morph_analyzer.search.ranking.tree import (
    MAX_QUERY_CHARACTERS,
    AllOf,
    AnyOf,
    Everything,
    Group,
    Node,
    Not,
    StoreQuery,
    TextQuery,
)
from morph_analyzer.search.ranking.words import ExactPhrase, WordPattern, WordPrefix
from morph_analyzer.search.sparse.queries import query_terms
from morph_analyzer.search.spelling.graph import Finder, OneUnit, Spellings, Step, UnitRun
from morph_analyzer.search.spelling.keywords import Synonym, prefix_spellings, thorough_spellings
from morph_analyzer.text.folding import fold

# These keep a query under the server's limit of clauses. A longer text is rare enough by its start.
_MOST_PLACES = 24
_MOST_CLAUSES = 500
_MOST_RANKING_TERMS = 150


def is_exact(query: Node) -> bool:
    """Whether the server can tell alone which documents match, because no text is sought or excluded."""
    if isinstance(query, Group):
        return all(map(is_exact, query.parts))
    return is_exact(query.part) if isinstance(query, Not) else not isinstance(query, TextQuery)


def condition(query: Node, language: Language, columns: Columns) -> Json:
    clause = _condition(query, language, columns)
    return clause if is_exact(query) else clauses.loosened(clause, _MOST_CLAUSES)


def _condition(query: Node, language: Language, columns: Columns) -> Json:
    match query:
        case AllOf():
            return all_of(_condition(part, language, columns) for part in query.parts)
        case AnyOf():
            return any_of(_condition(part, language, columns) for part in _without_title_twins(query.parts))
        case Not():
            # A candidate for the excluded text may not match it, so only the search core can exclude it.
            return clauses.negated(_condition(query.part, language, columns)) if is_exact(query) else ALL
        case Everything():
            return ALL if query.fieldname is None else clauses.exists(f"{stored_field(query.fieldname)}_length")
        case StoreQuery(query=ValueQuery() as values):
            return values.selection(columns).clause
        case StoreQuery():
            return _id_condition(query.query)
    assert isinstance(query, TextQuery)
    tokens = Tokens(language, stored_field(query.fieldname))
    cells = [tokens.run(marker(name)) for name in only_columns(query.fieldname)]
    is_confined = cells and not (isinstance(query, AllWords) and query.other_fields)
    return all_of([tokens.of_leaf(query), any_of(cells) if is_confined else ALL])


def ranking(query: Node, language: Language) -> list[Json]:
    """Returns the clauses by whose BM25 the server orders the candidates."""
    texts = dict.fromkeys(leaf.text for leaf, _ in query.leaves() if isinstance(leaf, TextQuery))
    weights = query_terms(language, " ".join(texts)[:MAX_QUERY_CHARACTERS]) if texts else {}
    heaviest = sorted(weights.items(), key=lambda item: -item[1])[:_MOST_RANKING_TERMS]
    return [
        {"term": {field: {"value": term, "boost": weight * boost}}}
        for field, boost in (("text_bag", 1), ("title_bag", QUESTION_TITLE_BOOST))
        for term, weight in heaviest
    ]


class Tokens:
    """Makes the conditions on one text field."""

    def __init__(self, language: Language, fieldname: str) -> None:
        self._language, self._field = language, f"{fieldname}_tokens"

    def of_leaf(self, leaf: TextQuery) -> Json:
        language, text = self._language, self._language.read(leaf.text)
        if isinstance(leaf, AnyWords):
            return any_of(self.of_word(word.text) for word in sought_words(language, text))
        if isinstance(leaf, NearPhrase):
            return all_of(self.run(language.read(part).units) for part in leaf.text.rpartition("~")[0].split())
        if isinstance(leaf, ExactPhrase):
            return self.run(text.units)
        if isinstance(leaf, WordPattern):
            return self._of_pattern(fold(leaf.text))
        whole = self.of_spellings(thorough_spellings(language, text))
        if isinstance(leaf, WordPrefix):
            return any_of([whole, self.of_spellings(prefix_spellings(language, text))])
        return any_of([whole, self._of_words_apart(leaf)]) if isinstance(leaf, AllWords) else whole

    def of_word(self, word: QueryText) -> Json:
        return self.of_spellings(word_spellings(self._language, word))

    def of_spellings(self, spellings: Spellings) -> Json:
        """A path through the graph takes one step across the whole, or meets the condition of each inner node."""
        if not spellings.size:
            return clauses.NONE
        steps = [step for node in spellings.steps for step in node if step.end > step.start]
        whole = [step for step in steps if (step.start, step.end) == (0, spellings.size)]
        parts = [step for step in steps if step not in whole]
        first = any_of(self._of_finder(step.find) for step in parts if step.find and not step.start)
        inner = (self._at_node(spellings, parts, node) for node in range(1, min(spellings.size, _MOST_PLACES)))
        return any_of([*(self._of_finder(step.find) for step in whole if step.find), all_of([first, *inner])])

    def term(self, *sought: bytes) -> Json:
        return clauses.one_of(self._field, map(bytes.decode, sought))

    def prefix(self, start: bytes) -> Json:
        is_whole_reading = start.endswith(b"\x00")
        return self.term(start) if is_whole_reading else clauses.prefix(self._field, start.decode())

    def run(self, units: Sequence[str]) -> Json:
        if len(units) < 2:
            return self.term(*map(terms.unit, units))
        return all_of(self._pairs([pair]) for pair in pairwise(units[:_MOST_PLACES]))

    def _pairs(self, pairs: Iterable[tuple[str, str]]) -> Json:
        return clauses.one_of(self._field, (pair_token(*pair) for pair in pairs))

    def _at_node(self, spellings: Spellings, steps: list[Step], node: int) -> Json:
        """Either two single units meet at the node, or the document has a longer step that touches it."""
        skips = [step for step in steps if step.find is None]
        before, after = {node}, {node}
        for _ in skips:
            before |= {skip.start for skip in skips if skip.end in before}
            after |= {skip.end for skip in skips if skip.start in after}
        if spellings.size in after or any(skip.start < node < skip.end for skip in skips):
            return ALL
        arriving = [step.find for step in steps if step.find and step.end in before]
        leaving = [step.find for step in steps if step.find and step.start in after]
        across = [step.find for step in steps if step.find and step.start < node < step.end]
        lasts = [text for find in arriving if isinstance(find, OneUnit) for text in find.texts]
        firsts = [text for find in leaving if isinstance(find, OneUnit) for text in find.texts]
        firsts += [text for place in sorted(before | after) for text in _extra_units(spellings, place)]
        longer = [*(find for find in (*arriving, *leaving) if not isinstance(find, OneUnit)), *across]
        return any_of([self._pairs(product(lasts, firsts)), *map(self._of_finder, longer)])

    def _of_finder(self, find: Finder) -> Json:
        if isinstance(find, UnitRun):
            return self.run(find.texts)
        if isinstance(find, Synonym):
            return self.of_spellings(find.spellings())
        probe = _Probe(find)
        return any_of([self.term(*probe.read_terms), *map(self.prefix, probe.prefixes)])

    def _of_words_apart(self, leaf: AllWords) -> Json:
        required = required_words(self._language, leaf.text)
        # The field `text` holds every other field too.
        tokens = Tokens(self._language, "text") if leaf.other_fields else self

        def covering(start: int, end: int) -> Iterator[Json]:
            words = (*required.words, *required.others)
            return (tokens.of_word(word.text) for word in words if word.start < end and start < word.end)

        each = [any_of(covering(word.start, word.end)) for word in required.words[:_MOST_PLACES]]
        return all_of(each) if each else clauses.NONE

    def _of_pattern(self, pattern: str) -> Json:
        pieces = [self._language.read(piece).units for piece in re.split(r"[*?]+", pattern)]
        runs = [self.run(units) for units in pieces if units]
        # Many question marks after a star are too complex for the server, so each run of wildcards becomes one star.
        one_word = clauses.wildcard(self._field, re.sub(r"[*?]+", "*", pattern).replace("\\", "\\\\"))
        return any_of([one_word, all_of(runs) if runs else clauses.NONE])


class _Probe(MemorySource):
    """Notes what a finder asks of an empty index. It can find nothing in a document that has none of that."""

    def __init__(self, find: Callable[[Source], object]) -> None:
        super().__init__([])
        self.read_terms: list[bytes] = []
        self.prefixes: list[bytes] = []
        find(self)

    def read(self, term: bytes) -> Occurrences:
        self.read_terms.append(term)
        return Occurrences()

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        self.prefixes.append(prefix)
        return []


def _extra_units(spellings: Spellings, node: int) -> list[str]:
    """Returns the units with which something extra at a node may start."""
    finders = [step.find for step in spellings.steps[node] if step.find and step.end == node]
    finders += [lambda source, each=each: each.extend(Occurrences(), source) for each in spellings.insertions[node]]
    return [terms.unmarked(term.decode()) for find in finders for term in _Probe(find).read_terms]


def _without_title_twins(parts: Sequence[Node]) -> list[Node]:
    """Leaves out a search of the titles that is also made of `text`, which holds them."""
    in_text = {(type(part), part.text) for part in parts if isinstance(part, TextQuery) and part.fieldname == "text"}
    return [
        part
        for part in parts
        if not (isinstance(part, TextQuery) and part.fieldname == "title" and (type(part), part.text) in in_text)
    ]


def _id_condition(query: stock.Query) -> Json:
    """Translates the queries that the parser makes for the field `id`."""
    if isinstance(query, stock.Term):
        return clauses.one_of("id", [query.text])
    if isinstance(query, stock.Prefix):
        return clauses.prefix("id", query.text)
    if isinstance(query, stock.Wildcard):
        return clauses.wildcard("id", query.text.replace("[[]", "[").replace("\\", "\\\\"))
    if isinstance(query, stock.TermRange):
        ends = {"gt" if query.startexcl else "gte": query.start, "lt" if query.endexcl else "lte": query.end}
        return clauses.within("id", **{side: end for side, end in ends.items() if end is not None})
    return ALL if isinstance(query, stock.Every) else clauses.NONE
