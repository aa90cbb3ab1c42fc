"""From what was typed to a query over the title, the text and the columns, and from a hit back to its reasons."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np

from indexer.searching.base_snapshot import BaseSnapshot, Shown
from indexer.searching.cell_matches import matched_cells
from indexer.searching.named_columns import ValueQuery
from indexer.searching.results import MatchedWord, Reason
from indexer.searching.views import stored_field, view_name
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.ranking.any_words import AnyWords
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.parsing import parser
from morph_analyzer.search.ranking.tree import AnyOf, Node, StoreQuery, TextQuery
from morph_analyzer.search.snippets.marks import Sought
from morph_analyzer.search.snippets.matches import Match, matches_in
from morph_analyzer.search.snippets.offsets import DividedText

TEXT_FIELDS = ("title", "text")
# Chosen on the dev splits of the ranking sets. The text field has a boost of 1, and holds the title too.
KEYWORD_TITLE_BOOST = 0.5
QUESTION_TITLE_BOOST = 0.2

Found = list[tuple[str, Occurrences]]


def parse(text: str, snapshot: BaseSnapshot, any_word: bool, min_weight: float = 0.0) -> Node:
    if any_word:
        boosts = field_boosts(snapshot, QUESTION_TITLE_BOOST).items()
        return AnyOf(tuple(AnyWords(name, text, boost=boost, min_weight=min_weight) for name, boost in boosts))
    keyword_boosts = field_boosts(snapshot, KEYWORD_TITLE_BOOST)
    return parser.parse(text, snapshot.fields, keyword_boosts, True, min_weight) or AnyOf(())


def field_boosts(snapshot: BaseSnapshot, title_boost: float) -> dict[str, float]:
    """Returns where a word is sought if it names no field. The columns of one weight cost one more field together."""
    by_weight = snapshot.columns.by_weight if snapshot.has_rows else {}
    light = [name for weight, names in by_weight.items() if weight < 1 for name in names]
    boosts = {"title": title_boost, view_name("except", light) if light else "text": 1.0}
    # A heavy column has been counted once already, with all the others.
    return boosts | {view_name("only", names): weight - (weight > 1) for weight, names in by_weight.items()}


def found_in_field(collection: Collection, query: Node, fieldname: str) -> Found:
    """Returns each word that the query seeks in a stored field or a view of it, with its occurrences."""
    found: Found = []
    for leaf in dict.fromkeys(leaf for leaf, _ in query.leaves()):
        if isinstance(leaf, TextQuery) and stored_field(leaf.fieldname) == fieldname:
            field = collection.field(leaf.fieldname)
            assert field is not None
            found += leaf.find_words(field.language, field.source)
    return found


def explain_hits(snapshot: BaseSnapshot, query: Node, hits: Iterable[int]) -> dict[int, tuple[Reason, ...]]:
    reasons: dict[int, tuple[Reason, ...]] = dict.fromkeys(hits, ())
    shown = cache(snapshot.shown)
    for leaf, boost in query.leaves():
        if not boost * leaf.boost and not isinstance(leaf, TextQuery):
            continue  # It only makes its neighbour optional.
        name, sought = _described(leaf)
        numbers, scores, _ = snapshot.collection.scores(leaf)
        found = found_in_field(snapshot.collection, leaf, name)
        words_sought = Sought(found)
        for number, row in zip(reasons, np.searchsorted(numbers, list(reasons)).tolist(), strict=True):
            if row < len(numbers) and numbers[row] == number:
                score = boost * scores.item(row)
                places = list(_places(snapshot, found, words_sought, name, number, shown)) or [(name, ())]
                # The field is scored as a whole, so its cells share the score by the weights of their matches.
                weights = [sum(word.weight for word in words) or 1 for _, words in places]
                reasons[number] += tuple(
                    Reason(place, sought, score * (weight / sum(weights)), words)
                    for (place, words), weight in zip(places, weights, strict=True)
                )
    return reasons


def _places(
    snapshot: BaseSnapshot, found: Found, sought: Sought, fieldname: str, number: int, shown: Callable[[int], Shown]
) -> Iterator[tuple[str, tuple[MatchedWord, ...]]]:
    """Yields the field or the columns in which a document has the words, each with those words."""
    if not found:
        return
    card, title, text = shown(number)
    divided = text if fieldname == "text" else DividedText(title)
    if matches := matches_in(sought, number, divided):
        yield fieldname, _words(divided.text, matches)
    if fieldname == "text":
        for cell in matched_cells(found, snapshot.text.source, number, card, title):
            if not cell.is_title or (not matches and cell.column in card.all_columns({})):
                yield cell.column, _words(cell.text, cell.matches)


def _described(leaf: Node) -> tuple[str, str]:
    """Returns a leaf's field or column, and what it seeks there."""
    if isinstance(leaf, StoreQuery):
        if isinstance(leaf.query, ValueQuery):
            return leaf.query.column, leaf.query.typed
        return leaf.query.field() or "", str(getattr(leaf.query, "text", leaf.query))
    return stored_field(getattr(leaf, "fieldname", None) or ""), leaf.text if isinstance(leaf, TextQuery) else "*"


def _words(text: str, matches: list[Match]) -> tuple[MatchedWord, ...]:
    weights = defaultdict(list)
    for match in matches:
        weights[text[match.start : match.end], match.word, match.kind].append(match.weight)
    words = (MatchedWord(*found, len(each), sum(each)) for found, each in weights.items())
    return tuple(sorted(words, key=lambda word: -word.weight))
