"""From what was typed to a query over the title and the text, and from a hit back to its reasons."""

from collections import defaultdict
from collections.abc import Iterator

from whoosh.fields import Schema
from whoosh.query import Not, Query
from whoosh.searching import Searcher

from indexer.document import Document
from indexer.searching.results import MatchedWord, Reason
from morph_analyzer.whoosh import AnyWords, LatticeParser, find_matches
from morph_analyzer.whoosh.boolean import AnyOf, all_scores

KEYWORD_BOOSTS = {"title": 1.0, "text": 1.0}
QUESTION_BOOSTS = {"title": 1.0, "text": 1.0}
_FIELD_ALIASES = {"タイトル": "title", "題名": "title", "件名": "title", "本文": "text", "body": "text"}


def parse(text: str, schema: Schema, any_word: bool) -> Query:
    if any_word:
        return AnyOf([AnyWords(name, text, boost) for name, boost in QUESTION_BOOSTS.items()])
    return LatticeParser(KEYWORD_BOOSTS, schema, aliases=_FIELD_ALIASES).parse(text)


def _sought(query: Query, boost: float = 1.0) -> Iterator[tuple[Query, float]]:
    """Each leaf that adds to a score, with the boost of the groups that it is in."""
    if query.is_leaf():
        yield query, boost
    elif not isinstance(query, Not):
        for child in query.children():
            yield from _sought(child, boost * getattr(query, "boost", 1.0))


class Explainer:
    """Needs the searcher only to be made."""

    def __init__(self, searcher: Searcher, query: Query) -> None:
        self._schema = searcher.schema
        self._leaves = [(leaf, boost, *all_scores(searcher, leaf)) for leaf, boost in _sought(query)]

    def reasons(self, number: int, document: Document) -> tuple[Reason, ...]:
        return tuple(
            Reason(leaf.field() or "", getattr(leaf, "text", str(leaf)), score, self._words(leaf, document))
            for leaf, boost, documents, scores in self._leaves
            for score in (boost * scores[documents == number]).tolist()
        )

    def _words(self, leaf: Query, document: Document) -> tuple[MatchedWord, ...]:
        text = {"title": document.title, "text": document.text}.get(leaf.field(), "")
        weights: dict[tuple[str, str, str], list[float]] = defaultdict(list)
        for match in find_matches(leaf, self._schema, leaf.field(), text) if text else ():
            weights[text[match.start : match.end], match.word, match.kind].append(float(match.weight))
        words = (MatchedWord(*found, len(each), sum(each)) for found, each in weights.items())
        return tuple(sorted(words, key=lambda word: -word.weight))
