"""From what was typed to a query over the title and the text, and from a hit back to its reasons."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from whoosh.fields import Schema
from whoosh.query import Not, Query
from whoosh.searching import Searcher

from indexer.document import Document
from indexer.searching.results import MatchedWord, Reason
from morph_analyzer.whoosh import AnyWords, LatticeParser
from morph_analyzer.whoosh.highlighting.hit_matches import find_hit_matches
from morph_analyzer.whoosh.queries.base import Match
from morph_analyzer.whoosh.queries.boolean import AnyOf, all_scores

TEXT_FIELDS = ("title", "text")
KEYWORD_BOOSTS = {"title": 1.0, "text": 1.0}
# Chosen on the dev splits of the ranking sets. The text field holds the title too.
QUESTION_BOOSTS = {"title": 0.2, "text": 1.0}
_FIELD_ALIASES = {"タイトル": "title", "題名": "title", "件名": "title", "本文": "text"}


def parse(text: str, schema: Schema, any_word: bool) -> Query:
    if any_word:
        return AnyOf([AnyWords(name, text, boost) for name, boost in QUESTION_BOOSTS.items()])
    return LatticeParser(KEYWORD_BOOSTS, schema, aliases=_FIELD_ALIASES).parse(text)


def matches_in(
    searcher: Searcher, query: Query, fieldname: str, hits: Mapping[int, Document]
) -> dict[int, list[Match]]:
    texts = {number: getattr(document, fieldname) for number, document in hits.items()}
    return find_hit_matches(query, searcher, fieldname, texts)


def explain_hits(searcher: Searcher, query: Query, hits: Mapping[int, Document]) -> dict[int, tuple[Reason, ...]]:
    reasons: dict[int, tuple[Reason, ...]] = dict.fromkeys(hits, ())
    for leaf, boost in _scoring_leaves(query):
        name = leaf.field() or ""
        numbers, scores = all_scores(searcher, leaf)
        matches = matches_in(searcher, leaf, name, hits) if name in TEXT_FIELDS else {}
        for number, document in hits.items():
            for score in (boost * scores[numbers == number]).tolist():
                words = _words(getattr(document, name), matches[number]) if matches else ()
                reasons[number] += (Reason(name, str(getattr(leaf, "text", leaf)), score, words),)
    return reasons


def _scoring_leaves(query: Query, boost: float = 1.0) -> Iterator[tuple[Query, float]]:
    """Each with the boost of the groups that it is in."""
    if query.is_leaf():
        yield query, boost
    elif not isinstance(query, Not):
        for child in query.children():
            yield from _scoring_leaves(child, boost * getattr(query, "boost", 1.0))


def _words(text: str, matches: list[Match]) -> tuple[MatchedWord, ...]:
    weights = defaultdict(list)
    for match in matches:
        weights[text[match.start : match.end], match.word, match.kind].append(match.weight)
    words = (MatchedWord(*found, len(each), sum(each)) for found, each in weights.items())
    return tuple(sorted(words, key=lambda word: -word.weight))
