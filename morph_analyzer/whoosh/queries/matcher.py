"""Hands scores that are already computed to Whoosh's collectors."""

import copy
import math
from bisect import bisect_left
from collections.abc import Callable, Iterator

from whoosh.matching import Matcher, ReadTooFar, WrappingMatcher
from whoosh.query import Query, Span
from whoosh.searching import Searcher

Term = tuple[str, bytes]

# Where an exhausted matcher is. Whoosh's SpanNot asks without checking.
_PAST_THE_END = 2**63


class ScoredMatcher(Matcher):
    """Claims no bound on its scores, so that Whoosh's And and Or do not prune it: they can lose the best hits."""

    def __init__(self, documents: list[int], scores: list[float]) -> None:
        self._documents, self._scores = documents, scores
        self._at, self._size = 0, len(documents)
        self._may_skip = True

    def is_active(self) -> bool:
        return self._at < self._size

    def id(self) -> int:
        return self._documents[self._at] if self._at < self._size else _PAST_THE_END

    def score(self) -> float:
        return self._scores[self._at]

    weight = score

    def next(self) -> bool:
        if self._at >= self._size:
            raise ReadTooFar
        self._at += 1
        return True  # Asks the collector to call skip_to_quality.

    def skip_to(self, id: int) -> bool:
        self._at = bisect_left(self._documents, id, self._at)
        return False

    def all_ids(self) -> Iterator[int]:
        return iter(self._documents[self._at :])

    def reset(self) -> None:
        self._at = 0

    def copy(self) -> "ScoredMatcher":
        return copy.copy(self)

    def spans(self) -> list[Span]:
        # A span query would not look at the spans of the document that a skip by score lands on.
        self._may_skip = False
        return self._spans()

    def _spans(self) -> list[Span]:
        raise NotImplementedError

    def supports(self, astype: str) -> bool:
        return False

    def supports_block_quality(self) -> bool:
        # Otherwise Whoosh would count the hits as it collects them, and miss those that it prunes from a stock term.
        return True

    def max_quality(self) -> float:
        return math.inf

    block_quality = max_quality

    def skip_to_quality(self, minquality: float) -> int:
        """Stops at the last document, because Whoosh's AndNot goes on as if there were one."""
        at, scores, last = self._at, self._scores, self._size - 1
        while self._may_skip and at < last and scores[at] < minquality:
            at += 1
        skipped, self._at = at - self._at, at
        return skipped


class TextMatcher(ScoredMatcher):
    """The matches of one text in one field."""

    def __init__(
        self, documents: list[int], scores: list[float], term: Term, spans_in: Callable[[int], list[Span]]
    ) -> None:
        super().__init__(documents, scores)
        self._term, self._spans_in = term, spans_in

    def term(self) -> Term:
        return self._term

    def _spans(self) -> list[Span]:
        return self._spans_in(self.id())


class GroupMatcher(ScoredMatcher):
    """The matches of a query with several leaves. Their own matchers are made only to give terms or spans."""

    def __init__(self, documents: list[int], scores: list[float], query: Query, searcher: Searcher) -> None:
        super().__init__(documents, scores)
        self._query, self._searcher = query, searcher
        self._followers: list[Follower] | None = None

    def reset(self) -> None:
        super().reset()
        self._followers = None

    def copy(self) -> ScoredMatcher:
        twin = copy.copy(self)
        twin._followers = None
        return twin

    def term_matchers(self) -> Iterator[Matcher]:
        """A search with `terms=True` asks these which terms each hit holds."""
        return (Follower(matcher, self) for leaf in self._leaf_matchers() for matcher in leaf.term_matchers())

    def _spans(self) -> list[Span]:
        if self._followers is None:
            self._followers = [Follower(matcher, self) for matcher in self._leaf_matchers()]
        here = (each for each in self._followers if each.is_active() and each.id() == self.id())
        return sorted({span for each in here for span in each.spans()})

    def _leaf_matchers(self) -> list[Matcher]:
        context = self._searcher.context(needs_current=True)
        return [leaf.matcher(self._searcher, context) for leaf in self._query.leaves()]


class Follower(WrappingMatcher):
    """A matcher that catches up with the leader whenever it is asked where it is."""

    def __init__(self, child: Matcher, leader: Matcher) -> None:
        super().__init__(child)
        self._leader = leader

    def term(self) -> Term:
        return self.child.term()

    def is_active(self) -> bool:
        if self._leader.is_active() and self.child.is_active() and self.child.id() < self._leader.id():
            self.child.skip_to(self._leader.id())
        return self._leader.is_active() and self.child.is_active()
