"""Postings on their way into a segment: first as arrays, then as encoded bytes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

BLOCK_POSTINGS = 1024


class Postings(NamedTuple):
    """The postings of `terms`, one term after another; `counts` says how many each has."""

    terms: list[bytes]
    counts: np.ndarray  # int64
    documents: np.ndarray  # int32
    weights: np.ndarray  # float32
    values: np.ndarray  # bytes, of which each posting has a range
    value_starts: np.ndarray  # int64
    value_ends: np.ndarray

    def slices(self, terms: int) -> Iterator["Postings"]:
        bounds = np.append(0, np.cumsum(self.counts))
        for first in range(0, len(self.terms), terms):
            chosen = slice(first, min(first + terms, len(self.terms)))
            own = slice(bounds[chosen.start], bounds[chosen.stop])
            yield Postings(
                self.terms[chosen],
                self.counts[chosen],
                self.documents[own],
                self.weights[own],
                self.values,
                self.value_starts[own],
                self.value_ends[own],
            )


class Encoded(NamedTuple):
    """Consecutive terms, as a piece of the postings file and a piece of the table of terms."""

    lists: bytes
    records: bytes
    record_starts: np.ndarray  # int64
    hashes: np.ndarray  # uint32
    # Where `records` holds an offset into `lists`, as eight bytes.
    offset_places: np.ndarray  # int64
