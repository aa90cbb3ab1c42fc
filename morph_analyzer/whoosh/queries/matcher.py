"""Hands scores that are already computed to Whoosh's collectors."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from whoosh.matching import Matcher, ReadTooFar, WrappingMatcher

Term = tuple[str, bytes]


class ScoredMatcher(Matcher):
    """Claims no bound on its scores, so that Whoosh's And and Or do not prune it: they can lose the best hits."""

    def __init__(self, documents: list[int], scores: list[float], terms: Sequence[Term], at: int = 0) -> None:
        self._documents, self._scores, self._terms, self._at = documents, scores, terms, at
        self._size = len(documents)

    def is_active(self) -> bool:
        return self._at < self._size

    def id(self) -> int:
        return self._documents[self._at]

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
        return ScoredMatcher(self._documents, self._scores, self._terms, self._at)

    def term(self) -> Term | None:
        return self._terms[0] if self._terms else None

    def term_matchers(self) -> Iterator[Matcher]:
        """A search with `terms=True` asks these which terms each hit holds. There is one for each field."""
        yield self
        for term in self._terms[1:]:
            yield Follower(ScoredMatcher(self._documents, self._scores, [term]), self)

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
        while at < last and scores[at] < minquality:
            at += 1
        skipped, self._at = at - self._at, at
        return skipped


class Follower(WrappingMatcher):
    """A term's matcher that catches up with the leader whenever it is asked where it is."""

    def __init__(self, child: Matcher, leader: Matcher) -> None:
        super().__init__(child)
        self._leader = leader

    def term(self) -> Term:
        return self.child.term()

    def is_active(self) -> bool:
        if self._leader.is_active() and self.child.is_active() and self.child.id() < self._leader.id():
            self.child.skip_to(self._leader.id())
        return self._leader.is_active() and self.child.is_active()
