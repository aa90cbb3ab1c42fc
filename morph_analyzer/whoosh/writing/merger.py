"""Merges segments of any format into one of format 2, dropping deleted documents. It analyses no text."""

import mmap
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import IO, Any, cast

import numpy as np
from whoosh.columns import Column, NumericColumn
from whoosh.fields import Schema
from whoosh.reading import IndexReader

from morph_analyzer.whoosh.codec import sections
from morph_analyzer.whoosh.codec.open_segment import STRIDE_BYTES
from morph_analyzer.whoosh.codec.postings_builder import PostingsBuilder
from morph_analyzer.whoosh.codec.postings_reader import FieldPostings
from morph_analyzer.whoosh.codec.postings_writer import merge_postings
from morph_analyzer.whoosh.codec.reader import column_of, open_segment_of
from morph_analyzer.whoosh.codec.segment import LatticeSegment
from morph_analyzer.whoosh.codec.segment_file import SegmentFile, SegmentFileWriter
from morph_analyzer.whoosh.compat.private import postings_with_deleted
from morph_analyzer.whoosh.writing.documents import pack_stored
from morph_analyzer.whoosh.writing.parts import AddSections, PartsWriter, is_lattice, pack_vector

# How much of a segment in Whoosh's own format is converted in memory at a time.
CONVERSION_BYTES = 64 << 20
# The indexer's segments of format 1 have this column beside Whoosh's rounded lengths.
_EXACT_LENGTHS = NumericColumn("I", default=0)


class Merger:
    """Takes readers of single segments. Their documents keep their order; fields that left the schema are dropped."""

    def __init__(self, schema: Schema, indexname: str, readers: Sequence[IndexReader]) -> None:
        self.readers = readers
        # For each reader, the old numbers of the documents that it contributes.
        self.live = [np.fromiter(reader.all_doc_ids(), np.int64) for reader in readers]
        self.segment = LatticeSegment(indexname, sum(map(len, self.live)))
        self._schema = schema
        self._bases = np.cumsum([0, *map(len, self.live)]).tolist()
        self._sources = np.repeat(np.arange(len(readers)), [*map(len, self.live)])
        self._old_numbers = np.concatenate(self.live)
        self._stored_names: set[str] = set()

    def write(self, file: IO[bytes], add_sections: AddSections | None = None) -> None:
        parts = PartsWriter(cast(IO[bytes], _PageDropper(file, self.readers)), self.segment)
        parts.add_stored(self._stored_names, self._by_new_number([*map(self._stored_records, self.readers)]))
        for name in self._schema.names(name for reader in self.readers for name in _fieldnames(reader)):
            field = self._schema[name]
            if field.column_type:
                parts.add_column(name, field.column_type, self._column_values(name, field.column_type))
            if field.vector:
                parts.add_vectors(name, self._by_new_number([partial(_vector, each, name) for each in self.readers]))
            if field.scorable:
                lengths = [_lengths(reader, name)[live] for reader, live in zip(self.readers, self.live, strict=True)]
                parts.add_lengths(name, np.concatenate(lengths))
            if inputs := list(self._postings(name)):
                merge_postings(parts.out, name, is_lattice(field), inputs)
                parts.note_postings(name, field)
        parts.finish(add_sections)

    def _by_new_number(self, records: list[Callable[[int], bytes]]) -> Callable[[int], bytes]:
        return lambda number: records[self._sources.item(number)](self._old_numbers.item(number))

    def _stored_records(self, reader: IndexReader) -> Callable[[int], bytes]:
        segment = open_segment_of(reader)
        if segment is not None and all(name in self._schema for name in segment.contents.stored):
            self._stored_names.update(segment.contents.stored)
            return segment.records(sections.STORED).__getitem__

        def repacked(number: int) -> bytes:
            stored = {name: value for name, value in reader.stored_fields(number).items() if name in self._schema}
            self._stored_names.update(stored)
            return pack_stored(stored)

        return repacked

    def _column_values(self, name: str, column: Column) -> Iterator[tuple[int, Any]]:
        for reader, live, base in zip(self.readers, self.live, self._bases, strict=False):
            if (values := column_of(reader, name, column)) is not None:
                yield from enumerate(map(values.__getitem__, live.tolist()), base)

    def _postings(self, name: str) -> Iterator[tuple[FieldPostings, np.ndarray]]:
        for reader, live, base in zip(self.readers, self.live, self._bases, strict=False):
            if len(live) and name in reader.indexed_field_names():
                renumbering = np.full(reader.doc_count_all(), -1, np.int32)
                renumbering[live] = base + np.arange(len(live))
                yield from ((postings, renumbering) for postings in _postings(reader, name, self._schema))


class _PageDropper:
    """Passes a merge's output on to a file. Without it, all of the mapped inputs would end up in memory."""

    def __init__(self, file: IO[bytes], readers: Sequence[IndexReader]) -> None:
        self._file, self._written = file, 0
        self._inputs = [segment for segment in map(open_segment_of, readers) if segment is not None]

    def write(self, data: bytes) -> None:
        self._file.write(data)
        self._written += len(data)
        if self._written >= STRIDE_BYTES:
            self._written = 0
            for segment in self._inputs:
                segment.drop_pages()


def _fieldnames(reader: IndexReader) -> list[str]:
    """Returns the fields that a segment holds. The schema cannot list those that it matches by a pattern."""
    segment = open_segment_of(reader)
    return [*reader.indexed_field_names(), *(() if segment is None else segment.contents.columns)]


def _lengths(reader: IndexReader, name: str) -> np.ndarray:
    if (segment := open_segment_of(reader)) is not None:
        return segment.exact_lengths(name)
    exact = column_of(reader, f"_{name}_exact", _EXACT_LENGTHS)
    length = partial(reader.doc_field_length, fieldname=name) if exact is None else exact.__getitem__
    return np.array([length(number) or 0 for number in range(reader.doc_count_all())], np.uint32)


def _vector(reader: IndexReader, name: str, number: int) -> bytes:
    if not reader.has_vector(number, name):
        return b""
    return pack_vector(_rows(reader.vector(number, name)))


def _rows(matcher: Any) -> Iterator[tuple[Any, float, bytes]]:
    while matcher.is_active():
        yield matcher.id(), matcher.weight(), matcher.value() or b""
        matcher.next()


def _postings(reader: IndexReader, name: str, schema: Schema) -> Iterator[FieldPostings]:
    """Yields a field's postings. Those in another format are converted, a range of terms at a time."""
    if (segment := open_segment_of(reader)) is not None:
        if (postings := segment.postings(name)) is not None:
            yield postings
        return
    lattice = is_lattice(schema[name])
    builder = PostingsBuilder(lattice)
    for term in reader.lexicon(name):
        if builder.nbytes > CONVERSION_BYTES:
            yield FieldPostings(_spilled(builder, name), name, lattice, reader.doc_count_all())
            builder = PostingsBuilder(lattice)
        previous = -1
        for document, weight, value in _rows(postings_with_deleted(reader, name, term)):
            if document > previous:  # Whoosh lists a spelling field's words under document 0, again and again.
                builder.add_posting(term, document, weight, value)
            previous = document
    yield FieldPostings(_spilled(builder, name), name, lattice, reader.doc_count_all())


def _spilled(builder: PostingsBuilder, name: str) -> SegmentFile:
    """Writes the postings to a file that has no name, and so vanishes with its map however the process ends."""
    with tempfile.TemporaryFile() as file:
        out = SegmentFileWriter(file)
        builder.write(out, name)
        out.finish({})
        file.flush()
        return SegmentFile(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), "a temporary file")
