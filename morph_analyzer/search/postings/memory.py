"""A source that holds the postings of a few texts in memory, such as the one text that is being highlighted."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property
from itertools import islice, takewhile

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Lengths, Source


class MemorySource(Source):
    def __init__(self, documents: Iterable[Iterable[terms.Posting]]) -> None:
        super().__init__()
        self._documents = [{posting[0]: posting for posting in postings} for postings in documents]

    @cached_property
    def _terms(self) -> list[bytes]:
        return sorted(set().union(*self._documents))

    def read(self, term: bytes) -> Occurrences:
        found = Occurrences()
        for number, postings in enumerate(self._documents):
            if term in postings:
                found.read(number, postings[term][3])
        return found

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        following = islice(self._terms, bisect_left(self._terms, max(prefix, first)), None)
        return list(takewhile(lambda term: term.startswith(prefix), following))

    def read_lengths(self) -> Lengths:
        boosts = [postings[terms.LENGTH][2] for postings in self._documents if terms.LENGTH in postings]
        return Lengths.decoded(self.read(terms.LENGTH), boosts, len(self._documents))

    def frequency(self, term: bytes) -> float:
        return sum(postings[term][2] for postings in self._documents if term in postings)
