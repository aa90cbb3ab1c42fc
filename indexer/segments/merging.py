"""Merges segments into one, dropping deleted documents. It copies postings, and analyses no text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO, Any, NamedTuple

import numpy as np
from whoosh.codec.whoosh3 import W3Segment
from whoosh.columns import Column, VarBytesColumn
from whoosh.fields import Schema
from whoosh.reading import SegmentReader

from indexer.segments.decoding import decode, list_extent
from indexer.segments.encoding import encode
from indexer.segments.inverter import Inverter
from indexer.segments.postings import Encoded
from indexer.segments.segment_file import EXACT_LENGTHS, SegmentFile, exact_lengths_name, field_numbers
from indexer.segments.term_table import key_prefix
from morph_analyzer.whoosh.compat.private import key_of_rank, raw_column, term_files

# About how many terms of each segment are merged at a time.
SLICE_TERMS = 1000


class Slice(NamedTuple):
    """A range of one field's terms, with all that is needed to merge it in another process."""

    key_prefix: bytes
    value_size: int | None
    length_codes: np.ndarray
    # For each segment: its term records, their posting lists, and each document's new number (-1 if deleted).
    parts: list[tuple[bytes, bytes, np.ndarray]]


Mapper = Callable[[Callable[[Slice], Encoded], Iterable[Slice]], Iterable[Encoded]]


def merge_segments(
    schema: Schema, readers: Sequence[SegmentReader], segment: W3Segment, output: IO[bytes], map_: Mapper = map
) -> None:
    file = SegmentFile(segment, output)
    # Stored fields are copied as they lie, still compressed.
    file.add_column("_stored", VarBytesColumn(), _live_values(readers, "_stored", VarBytesColumn()))
    for name, field in schema.items():
        if field.column_type:
            file.add_column(name, field.column_type, _live_values(readers, name, field.column_type))
    length_codes = {name: file.add_lengths(name, list(_lengths(readers, name))) for name in schema.scorable_names()}
    no_lengths = np.zeros(segment.doc_count_all(), np.uint8)
    numbers, renumberings = field_numbers(schema), list(_renumberings(readers))
    slices = (
        Slice(
            key_prefix(number),
            schema[name].format.fixed_value_size(),
            length_codes.get(name, no_lengths),
            [(*part, renumbering) for part, renumbering in zip(parts, renumberings, strict=True)],
        )
        for name, number in numbers.items()
        for parts in _term_ranges([_FieldTerms(reader, name) for reader in readers])
    )
    file.add_postings(numbers, map_(_merge_slice, slices))
    file.finish()


def _merge_slice(slice_: Slice) -> Encoded:
    inverter = Inverter()
    for records, lists, renumbering in slice_.parts:
        decode(records, lists, slice_.value_size, renumbering, inverter)
    return encode(inverter.postings(), slice_.key_prefix, slice_.length_codes, slice_.value_size)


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


def _renumberings(readers: Sequence[SegmentReader]) -> Iterator[np.ndarray]:
    base = 0
    for reader in readers:
        numbers = np.full(reader.doc_count_all(), -1, np.int32)
        numbers[list(reader.all_doc_ids())] = base + np.arange(reader.doc_count())
        base += reader.doc_count()
        yield numbers


class _FieldTerms:
    """One field's part of a segment's table of terms, read as bytes."""

    def __init__(self, reader: SegmentReader, fieldname: str) -> None:
        self._table, self._lists, field_numbers = term_files(reader)
        number = field_numbers.get(fieldname, len(field_numbers))
        self._prefix = key_prefix(number)
        self._position, self._end = self._find(self._prefix), self._find(key_prefix(number + 1))

    def sample(self) -> Iterator[bytes]:
        table = self._table
        for rank in range(0, table.indexlen, SLICE_TERMS):
            key = key_of_rank(table, rank)
            if key.startswith(self._prefix):
                yield key.removeprefix(self._prefix)

    def read_up_to(self, term: bytes | None) -> tuple[bytes, bytes]:
        """Returns the term records and posting lists from the last call's `term` up to this one; None is the end."""
        start, self._position = self._position, self._end if term is None else self._find(self._prefix + term)
        records = self._table.dbfile.get(start, self._position - start)
        return records, self._lists.get(*list_extent(records))

    def _find(self, key: bytes) -> int:
        return self._table.closest_key_pos(key) or self._table.endofdata


def _term_ranges(fields: list[_FieldTerms]) -> Iterator[list[tuple[bytes, bytes]]]:
    bounds = sorted(term for field in fields for term in field.sample())[len(fields) :: len(fields)]
    for bound in (*bounds, None):
        yield [field.read_up_to(bound) for field in fields]
