"""Writes the parts of a segment that hold something for each document. The builder and the merger share it."""

from collections.abc import Callable, Iterable
from typing import IO, Any

import numpy as np
from whoosh.columns import Column, VarBytesColumn
from whoosh.fields import FieldType
from whoosh.filedb.structfile import StructFile

from morph_analyzer.whoosh.codec import sections
from morph_analyzer.whoosh.codec.format import LatticeFormat
from morph_analyzer.whoosh.codec.records import write_records
from morph_analyzer.whoosh.codec.segment import LatticeSegment
from morph_analyzer.whoosh.codec.segment_file import SegmentFileWriter
from morph_analyzer.whoosh.codec.values import pack

# Writes a caller's own sections into a segment's file. Their names must start with an underscore.
AddSections = Callable[[SegmentFileWriter], None]


def is_lattice(field: FieldType) -> bool:
    return isinstance(field.format, LatticeFormat)


def pack_vector(rows: Iterable[tuple[str, float, bytes | None]]) -> bytes:
    """Weights are cut to single precision, as in Whoosh's own codec."""
    packable = [[term, float(np.float32(weight)), value or b""] for term, weight, value in rows]
    return pack(packable) if packable else b""


class PartsWriter:
    """Notes each part that it is given, for the summary that ends the file."""

    def __init__(self, file: IO[bytes], segment: LatticeSegment) -> None:
        self.out = SegmentFileWriter(file)
        self._count = segment.doc_count_all()
        self._contents = sections.Contents(segment.segid, self._count, {}, {}, [], [], [])

    def note_postings(self, fieldname: str, field: FieldType) -> None:
        self._contents.postings[fieldname] = is_lattice(field)

    def add_stored(self, fieldnames: Iterable[str], record: Callable[[int], bytes]) -> None:
        """`fieldnames` is read after the records, so making those may still add to it."""
        write_records(self.out, sections.STORED, self._count, record)
        self._contents.stored.extend(sorted(fieldnames))

    def add_vectors(self, fieldname: str, record: Callable[[int], bytes]) -> None:
        self._contents.vectors.append(fieldname)
        write_records(self.out, sections.vectors(fieldname), self._count, record)

    def add_lengths(self, fieldname: str, lengths: np.ndarray) -> None:
        self._contents.lengths[fieldname] = int(lengths.sum())
        self.out.add(sections.lengths(fieldname), lengths.astype("<u4").tobytes())

    def add_column(self, fieldname: str, column: Column, values: Iterable[tuple[int, Any]]) -> None:
        """Takes (document, value) pairs in order. The layout is the column's own, so any kind of column works."""
        self._contents.columns.append(fieldname)
        self.out.start(sections.column(fieldname))
        writer, number = column.writer(StructFile(_Section(self.out))), -1
        for number, value in values:
            writer.add(number, value)
        if isinstance(column, VarBytesColumn) and number < self._count - 1:
            writer.add(self._count - 1, b"")  # Whoosh can write too few offsets if the last document has no value.
        writer.finish(self._count)

    def finish(self, add_sections: AddSections | None) -> None:
        if add_sections:
            add_sections(self.out)
        self.out.finish(self._contents._asdict())


class _Section:
    """The section that is being written, as the file that a column's writer expects."""

    def __init__(self, out: SegmentFileWriter) -> None:
        self._out, self._size = out, 0

    def write(self, data: bytes) -> None:
        self._out.write(data)
        self._size += len(data)

    def tell(self) -> int:
        return self._size
