"""One term's postings in format 2, as the matcher that Whoosh's own queries step through."""

import copy
from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

import numpy as np
from whoosh.formats import Format
from whoosh.matching import LeafMatcher, ReadTooFar

from morph_analyzer.whoosh.codec.open_segment import OpenSegment
from morph_analyzer.whoosh.codec.postings_reader import FieldPostings


class BlockMatcher(LeafMatcher):
    """Unpacks a block only when a posting in it is asked for. The skip data alone serves to pass over the others."""

    _block_number: int
    _place: int

    def __init__(
        self, segment: OpenSegment, postings: FieldPostings, term: tuple[str, bytes], format_: Format, scorer: Any
    ) -> None:
        self._segment, self._postings, self._term = segment, postings, term
        self._text = bytes(term[1])  # The term itself may be of a subclass, which `term()` must give back.
        self.format, self.scorer = format_, scorer
        self._last_documents, self._greatest_weights = postings.skip_data(self._text)
        self._length_ranges: list[tuple[int, int]] = []
        self.reset()

    def reset(self) -> None:
        self._enter(0)

    def copy(self) -> "BlockMatcher":
        return copy.copy(self)

    def is_active(self) -> bool:
        return self._block_number < len(self._last_documents)

    def id(self) -> int:
        return (self._block or self._unpack())[0][self._place]

    def weight(self) -> float:
        return (self._block or self._unpack())[1][self._place]

    def value(self) -> bytes:
        return (self._block or self._unpack())[2][self._place]

    def all_ids(self) -> Iterator[int]:
        if not self.is_active():
            return iter(())
        documents, _ = self._postings.weights(self._text)
        return iter((documents[documents >= self.id()] if self._block_number or self._place else documents).tolist())

    def next(self) -> bool:
        """Returns whether it has entered a new block."""
        self._place += 1
        if self._place < len((self._block or self._unpack())[0]):
            return False
        self._enter(self._block_number + 1)
        return True

    def skip_to(self, id: int) -> None:
        if not self.is_active():
            raise ReadTooFar
        if id > self.block_max_id():
            self._enter(bisect_left(self._last_documents, id, self._block_number))
        if self.is_active():
            self._place = bisect_left((self._block or self._unpack())[0], id, self._place)

    def skip_to_quality(self, minquality: float) -> int:
        first = self._block_number
        while self.is_active() and self.block_quality() <= minquality:
            self._enter(self._block_number + 1)
        return self._block_number - first

    def block_min_id(self) -> int:
        return (self._block or self._unpack())[0][0]

    def block_max_id(self) -> int:
        return self._last_documents[self._bounding_block()]

    def block_max_weight(self) -> float:
        return self._greatest_weights[self._bounding_block()]

    def block_min_length(self) -> int:
        return self._length_range()[0]

    def block_max_length(self) -> int:
        return self._length_range()[1]

    def _enter(self, block_number: int) -> None:
        self._block_number, self._place = block_number, 0
        self._block: tuple[list[int], list[float], list[bytes]] | None = None

    def _unpack(self) -> tuple[list[int], list[float], list[bytes]]:
        if not self.is_active():
            raise ReadTooFar
        self._block = self._postings.block(self._text, self._block_number)
        return self._block

    def _bounding_block(self) -> int:
        """Whoosh asks an exhausted matcher for its bounds too; its own gives those of the last block."""
        return min(self._block_number, len(self._last_documents) - 1)

    def _length_range(self) -> tuple[int, int]:
        if not self._length_ranges:
            documents, _ = self._postings.weights(self._text)
            lengths = self._segment.lengths(self._term[0])[documents]
            starts = np.searchsorted(documents, [-1, *self._last_documents[:-1]], "right")
            least, most = np.minimum.reduceat(lengths, starts), np.maximum.reduceat(lengths, starts)
            self._length_ranges = list(zip(least.tolist(), most.tolist(), strict=True))
        return self._length_ranges[self._bounding_block()]
