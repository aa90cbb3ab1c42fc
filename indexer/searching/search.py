"""The steps of one search: its matches, their order, a page of hits, and what fills the rest of that page."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexer.searching.filters import Condition, satisfying
from indexer.searching.ordering import ordered
from indexer.searching.queries import QUESTION_BOOSTS, TEXT_FIELDS, explain_hits, parse, sought_in_field
from indexer.searching.results import Hit
from indexer.searching.snapshot import Snapshot
from morph_analyzer.search.ranking.bm25 import WEAK, Scores
from morph_analyzer.search.ranking.related import missing_words, relaxed
from morph_analyzer.search.ranking.suggestion import suggestions
from morph_analyzer.search.ranking.tree import Node
from morph_analyzer.search.snippets.excerpts import excerpt
from morph_analyzer.search.snippets.matches import marked_ranges
from morph_analyzer.search.snippets.snippet import SNIPPET_CHARACTERS


class Search:
    def __init__(
        self, snapshot: Snapshot, conditions: Sequence[Condition], any_word: bool, min_weight: float, explain: bool
    ) -> None:
        self._snapshot, self._collection = snapshot, snapshot.collection
        self._allowed = satisfying(snapshot.columns, conditions, self._collection.size) if conditions else None
        self._any_word, self._min_weight, self._explain = any_word, min_weight, explain

    def parse(self, text: str) -> Node:
        return parse(text, self._snapshot.commit.schema, self._any_word, self._min_weight)

    def scores(self, query: Node) -> Scores:
        """Returns the documents that match the query and meet the conditions."""
        found = self._collection.scores(query)
        return found if self._allowed is None else found.where(np.flatnonzero(self._allowed[found.documents]))

    def hits(self, query: Node, page: Scores) -> list[Hit]:
        snapshot, numbers = self._snapshot, page.documents.tolist()
        if not numbers:
            return []
        in_titles, in_texts = (sought_in_field(self._collection, query, name) for name in TEXT_FIELDS)
        reasons = {}
        if self._explain:
            reasons = explain_hits(self._collection, query, {number: snapshot.document(number) for number in numbers})
        model = snapshot.commit.schema["text"].language.engine.model.name
        hits = []
        for number, score, is_weak in zip(numbers, page.values.tolist(), page.is_weak.tolist(), strict=True):
            card, title, text = snapshot.shown(number)
            snippet, marks, place = excerpt(text, in_texts.marks(number, text), SNIPPET_CHARACTERS, model)
            shown = card.id, title, score, snippet, marks, marked_ranges(in_titles, number, title)
            columns = card.all_columns(snapshot.commit.dates)
            hits.append(Hit(*shown, columns, reasons.get(number), is_weak, page=card.page_at(place)))
        return hits

    def related(self, text: str, query: Node, found: Scores, room: int) -> tuple[str | None, list[Hit]]:
        """Returns a corrected query, and up to `room` documents: its hits first, then those that lack some words."""
        suggestion = self._suggestion(text)
        loose = relaxed(query, QUESTION_BOOSTS, max(self._min_weight, WEAK))
        fields = [field for name in TEXT_FIELDS if (field := self._collection.field(name))]
        shown, hits = found.documents, list[Hit]()
        for other in [self.parse(suggestion), loose.query] if suggestion else [loose.query]:
            if len(hits) < room:
                more = self.scores(other)
                page = ordered(more.where(~np.isin(more.documents, shown)), None, 0, room - len(hits))
                missing = missing_words(loose.optional, fields, page.documents.tolist()).values()
                hits += [
                    replace(hit, missing=words) for hit, words in zip(self.hits(other, page), missing, strict=True)
                ]
                shown = np.concatenate([shown, page.documents])
        return suggestion, hits

    def hidden(self, text: str, found: Scores) -> int:
        """Returns how many more documents would match without `min_weight`."""
        if not self._min_weight or not text.strip():
            return 0
        return len(self.scores(parse(text, self._snapshot.commit.schema, self._any_word)).documents) - len(
            found.documents
        )

    def _suggestion(self, text: str) -> str | None:
        return next(suggestions(self._collection, text, self.parse, self.scores), None)
