"""From what was typed to a query over the title and the text, and from a hit back to its reasons."""

from collections import defaultdict
from collections.abc import Mapping

from whoosh.fields import Schema

from indexer.document import Document
from indexer.searching.results import MatchedWord, Reason
from morph_analyzer.search.ranking.any_words import AnyWords
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.parsing import parser
from morph_analyzer.search.ranking.tree import AnyOf, Node, StoreQuery, TextQuery
from morph_analyzer.search.snippets.marks import Sought
from morph_analyzer.search.snippets.matches import Match, matches_in_documents, sought_in, text_leaves
from morph_analyzer.whoosh.parsing.fields import SchemaFields

TEXT_FIELDS = ("title", "text")
# Chosen on the dev splits of the ranking sets. The text field holds the title too.
KEYWORD_BOOSTS = {"title": 0.5, "text": 1.0}
QUESTION_BOOSTS = {"title": 0.2, "text": 1.0}
_FIELD_ALIASES = {"タイトル": "title", "題名": "title", "件名": "title", "本文": "text"}


def parse(text: str, schema: Schema, any_word: bool, min_weight: float = 0.0) -> Node:
    if any_word:
        boosts = QUESTION_BOOSTS.items()
        return AnyOf(tuple(AnyWords(name, text, boost=boost, min_weight=min_weight) for name, boost in boosts))
    return parser.parse(text, SchemaFields(schema, _FIELD_ALIASES), KEYWORD_BOOSTS, True, min_weight) or AnyOf(())


def sought_in_field(collection: Collection, query: Node, fieldname: str) -> Sought:
    field = collection.field(fieldname)
    assert field is not None
    return sought_in(text_leaves(query, fieldname), field)


def explain_hits(collection: Collection, query: Node, hits: Mapping[int, Document]) -> dict[int, tuple[Reason, ...]]:
    reasons: dict[int, tuple[Reason, ...]] = dict.fromkeys(hits, ())
    for leaf, boost in query.leaves():
        if not boost * leaf.boost and not isinstance(leaf, TextQuery):
            continue  # It only makes its neighbour optional.
        name, sought = _described(leaf)
        numbers, scores, _ = collection.scores(leaf)
        matches = {}
        if name in TEXT_FIELDS:
            texts = {number: getattr(document, name) for number, document in hits.items()}
            matches = matches_in_documents(sought_in_field(collection, leaf, name), texts)
        for number, document in hits.items():
            for score in (boost * scores[numbers == number]).tolist():
                words = _words(getattr(document, name), matches[number]) if matches else ()
                reasons[number] += (Reason(name, sought, score, words),)
    return reasons


def _described(leaf: Node) -> tuple[str, str]:
    """Returns a leaf's field and what it seeks there."""
    if isinstance(leaf, StoreQuery):
        return leaf.query.field() or "", str(getattr(leaf.query, "text", leaf.query))
    return getattr(leaf, "fieldname", None) or "", leaf.text if isinstance(leaf, TextQuery) else "*"


def _words(text: str, matches: list[Match]) -> tuple[MatchedWord, ...]:
    weights = defaultdict(list)
    for match in matches:
        weights[text[match.start : match.end], match.word, match.kind].append(match.weight)
    words = (MatchedWord(*found, len(each), sum(each)) for found, each in weights.items())
    return tuple(sorted(words, key=lambda word: -word.weight))
