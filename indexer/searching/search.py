"""The steps of one search: its matches, their order, a page of hits, and what fills the rest of that page."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexer.searching.base_snapshot import BaseSnapshot, Page
from indexer.searching.filters import Condition, satisfying
from indexer.searching.hits import HitMaker
from indexer.searching.ordering import Sorting, ordered
from indexer.searching.queries import QUESTION_TITLE_BOOST, TEXT_FIELDS, explain_hits, field_boosts, parse
from indexer.searching.results import Hit
from morph_analyzer.search.ranking.bm25 import WEAK, Scores
from morph_analyzer.search.ranking.related import missing_words, relaxed
from morph_analyzer.search.ranking.suggestion import suggestions
from morph_analyzer.search.ranking.tree import Node


class Search:
    def __init__(
        self, snapshot: BaseSnapshot, conditions: Sequence[Condition], any_word: bool, min_weight: float, explain: bool
    ) -> None:
        self._snapshot = snapshot
        self._allowed = satisfying(snapshot.columns, conditions) if conditions else None
        self._any_word, self._min_weight, self._explain = any_word, min_weight, explain

    def parse(self, text: str) -> Node:
        return parse(text, self._snapshot, self._any_word, self._min_weight)

    def scores(self, query: Node) -> Scores:
        """Returns the documents that match the query and meet the conditions."""
        return self._snapshot.scores(query, self._allowed)

    def page(self, query: Node, sort: str | None, offset: int, limit: int | None) -> Page:
        sorting = Sorting.by(sort, self._snapshot.columns) if sort else None
        return self._snapshot.page(query, self._allowed, sorting, offset, limit)

    def counts(self, name: str, page: Page) -> list[tuple[str, int]]:
        """Returns how many of the matches have each value of a column, commonest first."""
        counts = self._snapshot.columns.find(name).count(page.matches)
        return sorted(counts.items(), key=lambda item: (-item[1], item[0]))

    def hits(self, query: Node, page: Scores) -> list[Hit]:
        numbers = page.documents.tolist()
        if not numbers:
            return []
        hits = list(map(HitMaker(self._snapshot, query).hit, numbers, page.values.tolist(), page.is_weak.tolist()))
        if not self._explain:
            return hits
        reasons = explain_hits(self._snapshot, query, numbers)
        return [replace(hit, explanation=reasons[number]) for hit, number in zip(hits, numbers, strict=True)]

    def related(self, text: str, query: Node, found: Scores, room: int) -> tuple[str | None, list[Hit]]:
        """Returns a corrected query, and up to `room` documents: its hits first, then those that lack some words."""
        suggestion = self._suggestion(text)
        loose = relaxed(query, field_boosts(self._snapshot, QUESTION_TITLE_BOOST), max(self._min_weight, WEAK))
        shown, hits = found.documents, list[Hit]()
        for other in [self.parse(suggestion), loose.query] if suggestion else [loose.query]:
            if len(hits) < room:
                more = self.scores(other)
                page = ordered(more.where(~np.isin(more.documents, shown)), None, 0, room - len(hits))
                fields = list(filter(None, map(self._snapshot.collection.field, TEXT_FIELDS)))
                missing = missing_words(loose.optional, fields, page.documents.tolist()).values()
                hits += [
                    replace(hit, missing=words) for hit, words in zip(self.hits(other, page), missing, strict=True)
                ]
                shown = np.concatenate([shown, page.documents])
        return suggestion, hits

    def hidden(self, text: str) -> int:
        """Returns how many more documents would match without `min_weight`."""
        if not self._min_weight or not text.strip():
            return 0
        every, likely = (
            self.scores(parse(text, self._snapshot, self._any_word, least)) for least in (0, self._min_weight)
        )
        return len(every.documents) - len(likely.documents)

    def _suggestion(self, text: str) -> str | None:
        return next(suggestions(self._snapshot.collection, text, self.parse, self.scores), None)
