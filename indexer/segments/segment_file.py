"""One compound segment file, written front to back with no temporary files."""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from whoosh import columns
from whoosh.codec.whoosh3 import LENGTHS_COLUMN, W3Codec, W3Segment
from whoosh.fields import Schema
from whoosh.filedb.structfile import StructFile
from whoosh.util.numeric import length_to_byte

from indexer.segments.postings import Encoded
from indexer.segments.term_table import TermTable
from morph_analyzer.whoosh.compat.private import field_lengths

INDEX_NAME = "MAIN"
# Whoosh keeps a length as one rounded byte. With the exact one beside it, merging does not shift the scores.
EXACT_LENGTHS = columns.NumericColumn("I", default=0)


def exact_lengths_name(fieldname: str) -> str:
    return f"_{fieldname}_exact"


def field_numbers(schema: Schema) -> dict[str, int]:
    return {name: number for number, name in enumerate(name for name in schema.names() if schema[name].indexed)}


def new_segment(document_count: int) -> W3Segment:
    # Whoosh would draw the name from the global generator, which the calling program may have seeded.
    segment = W3Segment(W3Codec(), INDEX_NAME, document_count, segid=secrets.token_hex(8))
    segment.compound = True
    return segment


class SegmentFile:
    def __init__(self, segment: W3Segment, file: IO[bytes]) -> None:
        self._segment = segment
        self._file = StructFile(file)
        self._parts: dict[str, dict[str, int]] = {}
        self._write_header(0, 0)

    @contextmanager
    def _part(self, extension: str) -> Iterator[StructFile]:
        start = self._file.tell()
        yield self._file
        length = self._file.tell() - start
        self._parts[self._segment.make_filename(extension)] = {"offset": start, "length": length, "modified": 0}

    def add_column(self, name: str, column: columns.Column, values: Iterable[Any]) -> None:
        """Writes a column, given one value for each document."""
        with self._part(f".{name}{W3Codec.COLUMN_EXT}") as file:
            writer = column.writer(file)
            for number, value in enumerate(values):
                writer.add(number, value)
            writer.finish(self._segment.doc_count_all())

    def add_lengths(self, fieldname: str, lengths: Sequence[int]) -> np.ndarray:
        """Writes each document's field length, both exactly and as Whoosh's one-byte code. Returns the codes."""
        codes = [length_to_byte(length) for length in lengths]
        field_lengths(self._segment)[fieldname] = sum(lengths)
        self.add_column(f"_{fieldname}_len", LENGTHS_COLUMN, codes)
        self.add_column(exact_lengths_name(fieldname), EXACT_LENGTHS, lengths)
        return np.array(codes, np.uint8)

    def add_postings(self, numbers: dict[str, int], pieces: Iterable[Encoded]) -> None:
        """Writes the posting lists and the term table. `numbers` maps field names to ids; `pieces` must be sorted."""
        table = TermTable(numbers)
        with self._part(W3Codec.POSTS_EXT) as file:
            for piece in pieces:
                file.write(piece.lists)
                table.add(piece)
        with self._part(W3Codec.TERMS_EXT) as file:
            table.write(file)

    def finish(self) -> None:
        start = self._file.tell()
        self._file.write_pickle(self._parts)
        self._file.write_pickle({})
        length = self._file.tell() - start
        self._file.seek(0)
        self._write_header(start, length)

    def _write_header(self, directory_start: int, directory_length: int) -> None:
        self._file.write_long(directory_start)
        self._file.write_int(directory_length)
