"""Posting lists in Whoosh's block format, many terms at a time."""

import io
import pickle
import struct
import zlib
from collections.abc import Iterator
from itertools import accumulate
from typing import IO, NamedTuple

import numpy as np
from whoosh.codec.whoosh3 import WHOOSH3_HEADER_MAGIC
from whoosh.formats import Format

from indexer.segments.blocks import write_lists
from indexer.segments.term_table import TERM_INFO, TermTable

BLOCK_POSTINGS = 1024
_BLOCK_SIZE = struct.Struct("!i")


class Postings(NamedTuple):
    """The postings of `terms`, one term after another; `counts` says how many each has."""

    terms: list[bytes]
    counts: np.ndarray  # int64
    documents: np.ndarray  # int32
    weights: np.ndarray  # float32
    values: np.ndarray  # bytes, of which each posting has a range
    value_starts: np.ndarray  # int64
    value_ends: np.ndarray


class PostingsWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self.terms = TermTable()
        self._file = file
        self._size = 0

    def add(self, fieldname: str, format_: Format, postings: Postings, length_codes: np.ndarray) -> None:
        if not postings.terms:
            return
        _, counts, documents, weights, *_ = postings
        firsts = np.cumsum(counts) - counts
        lengths = length_codes[documents]
        infos = np.zeros(len(counts), TERM_INFO)
        infos["weight"] = np.add.reduceat(weights, firsts, dtype=np.float64)
        infos["document_count"] = counts
        infos["min_length"] = np.minimum.reduceat(lengths, firsts)
        infos["max_length"] = np.maximum.reduceat(lengths, firsts)
        infos["max_weight"] = np.maximum.reduceat(weights, firsts)
        infos["first_document"] = documents[firsts]
        infos["last_document"] = documents[firsts + counts - 1]

        value_size = format_.fixed_value_size()
        sizes = write_lists(
            self._file, postings, length_codes, -1 if value_size is None else value_size, BLOCK_POSTINGS
        )
        infos["size"] = sizes
        infos["offset"] = self._size + np.cumsum(sizes) - sizes
        self._size += int(sizes.sum())
        self.terms.add(fieldname, postings.terms, infos)


def decode_blocks(
    encoded: bytes, value_size: int | None
) -> Iterator[tuple[Iterator[int], tuple[float, ...], tuple[bytes, ...]]]:
    """The documents, weights and values in each block of one posting list, whoever wrote it."""
    stream = io.BytesIO(encoded)
    end = len(WHOOSH3_HEADER_MAGIC)
    while end < len(encoded):
        stream.seek(end + _BLOCK_SIZE.size)
        end += _BLOCK_SIZE.size + abs(_BLOCK_SIZE.unpack_from(encoded, end)[0])
        count, _, _, level, _, _ = pickle.load(stream)
        data = encoded[stream.tell() : end]
        steps, weights, values = pickle.loads(zlib.decompress(data) if level else data)
        if not isinstance(weights, tuple):
            weights = (1.0 if weights is None else weights,) * count
        if not values:
            values = (b"",) * count
        elif isinstance(values, bytes) and value_size:
            values = tuple(values[start : start + value_size] for start in range(0, len(values), value_size))
        yield accumulate(steps), weights, values
