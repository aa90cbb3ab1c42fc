"""One field of a segment in Whoosh's own format, with the methods that `FieldPostings` has for ours."""

from itertools import takewhile
from typing import Any

import numpy as np

from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.whoosh.codec.posting_lists import read_list
from morph_analyzer.whoosh.compat.private import stored_postings

_BYTES_A_POSTING = 8


class PickledPostings:
    def __init__(self, reader: Any, fieldname: str) -> None:
        self._reader, self._fieldname = reader, fieldname

    def read(self, term: bytes, offset: int, found: Occurrences, *window: object) -> None:
        """Appends all the term's occurrences. Whoosh's blocks cannot be skipped through, so a window is not used."""
        self._read(term, offset, found, None)

    def weights(self, term: bytes) -> tuple[np.ndarray, np.ndarray]:
        found, weights = Occurrences(), list[float]()
        self._read(term, 0, found, weights)
        return found.tally()[0], np.array(weights)

    def counts(self, term: bytes) -> tuple[np.ndarray, np.ndarray]:
        found = Occurrences()
        self.read(term, 0, found)
        return found.tally(0)[:2]

    def list_size(self, term: bytes) -> int:
        return _BYTES_A_POSTING * self._reader.doc_frequency(self._fieldname, term)

    def total_weight(self, term: bytes) -> float:
        return self._reader.frequency(self._fieldname, term)

    def terms_with(self, prefix: bytes, first: bytes) -> list[bytes]:
        following = self._reader.terms_from(self._fieldname, max(prefix, first))
        own = takewhile(lambda pair: pair[0] == self._fieldname and pair[1].startswith(prefix), following)
        return [term for _, term in own]

    def _read(self, term: bytes, offset: int, found: Occurrences, weights: list[float] | None) -> None:
        stored = stored_postings(self._reader, self._fieldname, term)
        if stored == b"" or (stored and read_list(stored, offset, found, weights)):
            return
        matcher = self._reader.postings(self._fieldname, term)
        while matcher.is_active():
            found.read(offset + matcher.id(), matcher.value())
            if weights is not None:
                weights.append(matcher.weight())
            matcher.next()
