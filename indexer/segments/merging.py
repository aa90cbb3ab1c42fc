"""Several segments to one, without their deleted documents and without analysing again."""

import heapq
from array import array
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import IO, Any

import numpy as np
from whoosh.codec.whoosh3 import W3Codec, W3Segment
from whoosh.columns import Column, VarBytesColumn
from whoosh.fields import Schema
from whoosh.reading import SegmentReader

from indexer.segments.postings import Postings, PostingsWriter, decode_blocks
from indexer.segments.segment_file import EXACT_LENGTHS, SegmentFile, exact_lengths_name

SLICE_POSTINGS = 100_000


def merge_segments(schema: Schema, readers: Sequence[SegmentReader], segment: W3Segment, output: IO[bytes]) -> None:
    file = SegmentFile(segment, output)
    # Stored fields are copied as they lie, still compressed.
    file.add_column("_stored", VarBytesColumn(), _live_values(readers, "_stored", VarBytesColumn()))
    for name, field in schema.items():
        if field.column_type:
            file.add_column(name, field.column_type, _live_values(readers, name, field.column_type))
    length_codes = {name: file.add_lengths(name, list(_lengths(readers, name))) for name in schema.scorable_names()}
    no_lengths = np.zeros(segment.doc_count_all(), np.uint8)
    with file.part(W3Codec.POSTS_EXT) as part:
        writer = PostingsWriter(part)
        for name, field in schema.items():
            if field.indexed:
                for postings in _live_postings(readers, name, field.format.fixed_value_size()):
                    writer.add(name, field.format, postings, length_codes.get(name, no_lengths))
    with file.part(W3Codec.TERMS_EXT) as part:
        writer.terms.write(part)
    file.finish()


def raw_column(reader: SegmentReader, name: str, column: Column) -> Any:
    """The column's values as they are stored, or None if the segment has no such column."""
    return reader._perdoc._cached_reader(name, column)


def _live_values(readers: Sequence[SegmentReader], name: str, column: Column) -> Iterator[Any]:
    for reader in readers:
        values = raw_column(reader, name, column)
        for number in reader.all_doc_ids():
            yield column.default_value() if values is None else values[number]


def _lengths(readers: Sequence[SegmentReader], fieldname: str) -> Iterator[int]:
    for reader in readers:
        exact = raw_column(reader, exact_lengths_name(fieldname), EXACT_LENGTHS)
        for number in reader.all_doc_ids():
            yield (reader.doc_field_length(number, fieldname) or 0) if exact is None else exact[number]


def _posting_lists(reader: SegmentReader, fieldname: str, base: int) -> Iterator[tuple[bytes, int, bytes]]:
    file = reader.storage().open_file(reader.segment().make_filename(W3Codec.POSTS_EXT))
    if fieldname in reader.indexed_field_names():
        for term, info in reader.iter_field(fieldname):
            offset, size = info.extent()
            # Whoosh 2.7.4 leaves the size in the tuple that it was unpacked to.
            yield term, base, file.get(offset, size[0] if isinstance(size, tuple) else size)


def _live_postings(readers: Sequence[SegmentReader], fieldname: str, value_size: int | None) -> Iterator[Postings]:
    """Documents are first numbered through all the segments, deleted or not, and then renumbered a slice at a time."""
    bases = np.cumsum([0, *(reader.doc_count_all() for reader in readers)]).tolist()
    is_live = np.ones(bases.pop(), bool)
    for reader, base in zip(readers, bases, strict=True):
        is_live[[base + number for number in reader.segment().deleted_docs()]] = False
    new_numbers = np.cumsum(is_live, dtype=np.int32) - 1

    lists = heapq.merge(*(_posting_lists(reader, fieldname, base) for reader, base in zip(readers, bases, strict=True)))
    pending = next(lists, None)
    while pending:
        terms: list[bytes] = []
        firsts: list[int] = []
        documents, weights = array("q"), array("f")
        values: list[bytes] = []
        while pending and (len(values) < SLICE_POSTINGS or pending[0] == terms[-1]):
            term, base, encoded = pending
            if not terms or term != terms[-1]:
                terms.append(term)
                firsts.append(len(values))
            for block_documents, block_weights, block_values in decode_blocks(encoded, value_size):
                documents.extend(map(base.__add__, block_documents))
                weights.extend(block_weights)
                values.extend(block_values)
            pending = next(lists, None)
        kept = is_live[documents]
        counts = np.add.reduceat(kept, firsts, dtype=np.int64)
        bounds = np.cumsum([0, *map(len, values)], dtype=np.int64)
        yield Postings(
            list(compress(terms, counts.tolist())),
            counts[counts > 0],
            new_numbers[documents][kept],
            np.asarray(weights)[kept],
            np.frombuffer(b"".join(values), np.uint8),
            bounds[:-1][kept],
            bounds[1:][kept],
        )
