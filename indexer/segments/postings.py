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

from indexer.segments.term_table import TERM_INFO, TermTable

BLOCK_POSTINGS = 1024
# Most terms have one small block, on which zlib would spend much time and save nothing.
_COMPRESSED_FROM_BYTES = 200
# Whoosh writes protocol 2, which has no type for bytes and is several times slower both ways.
_PROTOCOL = 4
_BLOCK_SIZE = struct.Struct("!i")


class Postings(NamedTuple):
    """The postings of `terms`, one term after another; `counts` says how many each has."""

    terms: list[bytes]
    counts: np.ndarray
    documents: np.ndarray
    weights: np.ndarray
    values: list[bytes]


class PostingsWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self.terms = TermTable()
        self._file = file
        self._size = 0

    def add(self, fieldname: str, format_: Format, postings: Postings, length_codes: np.ndarray) -> None:
        if not postings.terms:
            return
        _, counts, documents, weights, _ = postings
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

        lists = list(_posting_lists(postings, firsts, lengths, format_.fixed_value_size()))
        sizes = np.fromiter(map(len, lists), np.int64, len(lists))
        infos["size"] = sizes
        infos["offset"] = self._size + np.cumsum(sizes) - sizes
        self._size += int(sizes.sum())
        self._file.write(b"".join(lists))
        self.terms.add(fieldname, postings.terms, infos)


def _posting_lists(
    postings: Postings, firsts: np.ndarray, lengths: np.ndarray, value_size: int | None
) -> Iterator[bytes]:
    _, counts, documents, weights, values = postings
    ranks = np.arange(len(documents)) - np.repeat(firsts, counts)
    starts = np.flatnonzero(ranks % BLOCK_POSTINGS == 0)
    ends = np.append(starts[1:], len(documents))
    steps = np.diff(documents, prepend=0)
    steps[starts] = documents[starts]
    blocks = (
        starts,
        ends,
        np.append(ranks[starts[1:]] == 0, True),
        documents[ends - 1],
        np.minimum.reduceat(weights, starts),
        np.maximum.reduceat(weights, starts),
        np.minimum.reduceat(lengths, starts),
        np.maximum.reduceat(lengths, starts),
    )
    all_steps, all_weights, all_values = tuple(steps.tolist()), tuple(weights.tolist()), tuple(values)
    sizes_vary = value_size is None or value_size < 0
    encoded = WHOOSH3_HEADER_MAGIC
    for start, end, is_last, last, lightest, heaviest, shortest, longest in zip(
        *(column.tolist() for column in blocks), strict=True
    ):
        data = pickle.dumps(
            (
                all_steps[start:end],
                all_weights[start:end] if lightest < heaviest else None if heaviest == 1 else heaviest,
                all_values[start:end] if sizes_vary else b"".join(all_values[start:end]) if value_size else None,
            ),
            _PROTOCOL,
        )
        if level := int(len(data) >= _COMPRESSED_FROM_BYTES):
            data = zlib.compress(data, level)
        block = pickle.dumps((end - start, last, heaviest, level, shortest, longest), _PROTOCOL) + data
        if is_last:
            yield encoded + _BLOCK_SIZE.pack(-len(block)) + block
            encoded = WHOOSH3_HEADER_MAGIC
        else:
            encoded += _BLOCK_SIZE.pack(len(block)) + block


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
