"""A segment's mapped file, and the readers of its parts. Each part is opened when it is first needed."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from whoosh.codec.base import Segment
from whoosh.columns import Column, ColumnReader, VarBytesColumn
from whoosh.filedb.filestore import Storage
from whoosh.reading import ReaderClosed
from whoosh.util.numeric import byte_to_length

from morph_analyzer.errors import DamagedIndex
from morph_analyzer.whoosh.codec import sections
from morph_analyzer.whoosh.codec.mapping import Window, drop_pages, map_file, release
from morph_analyzer.whoosh.codec.postings_reader import FieldPostings
from morph_analyzer.whoosh.codec.records import Records
from morph_analyzer.whoosh.codec.segment_file import SegmentFile
from morph_analyzer.whoosh.codec.values import unpack

Part = TypeVar("Part")

# A pass through whole segments drops the pages that it has read after each so many bytes.
STRIDE_BYTES = 16 << 20
_WHOOSH_LENGTHS = np.array([byte_to_length(code) for code in range(256)], np.uint32)


class OpenSegment(Storage):
    """What Whoosh takes for the storage inside a compound segment, and closes with its reader. Threads may share it."""

    readonly = True

    def __init__(self, storage: Storage, segment: Segment) -> None:
        self._name = segment.make_filename(segment.COMPOUND_EXT)
        self._memory = map_file(storage, self._name)
        self._parts: dict[tuple[str, str], Any] = {}
        self._file: SegmentFile | None = None
        try:
            self._file = SegmentFile(self._memory, self._name)
            contents = sections.Contents.from_meta(self._file.meta)
            if not contents or (contents.segment, contents.documents) != (segment.segid, segment.doc_count_all()):
                raise self._damage("it is not the segment that the table of contents lists")
        except DamagedIndex:
            self.close()
            raise
        self.contents = contents

    @property
    def file(self) -> SegmentFile:
        if (file := self._file) is None:
            raise ReaderClosed
        return file

    def postings(self, fieldname: str) -> FieldPostings | None:
        # A query asks hundreds of times, so the usual case comes first.
        if (postings := self._parts.get(("postings", fieldname))) is None and fieldname in self.contents.postings:
            is_lattice, count = bool(self.contents.postings[fieldname]), self.contents.documents
            postings = self._parts["postings", fieldname] = FieldPostings(self.file, fieldname, is_lattice, count)
        return postings

    def records(self, name: str) -> Records:
        return self._part("records", name, lambda: Records(self.file, name))

    def stored_fields(self, number: int) -> dict[str, Any]:
        fields = self._unpacked(sections.STORED, number) or {}
        if not isinstance(fields, dict):
            raise self._damage("a document's stored fields have no names")
        return fields

    def vector(self, fieldname: str, number: int) -> list[list[Any]]:
        """Returns the term, weight and value of each entry. A document without a vector has none."""
        rows = (fieldname in self.contents.vectors and self._unpacked(sections.vectors(fieldname), number)) or []
        if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) == 3 for row in rows):
            raise self._damage("a term vector is malformed")
        return rows

    def exact_lengths(self, fieldname: str) -> np.ndarray:
        if fieldname not in self.contents.lengths:
            return np.zeros(self.contents.documents, np.uint32)
        return np.frombuffer(self.file.read(sections.lengths(fieldname), 0, 4 * self.contents.documents), "<u4")

    def lengths(self, fieldname: str) -> np.ndarray:
        """Returns the lengths rounded up as Whoosh's own codec rounds them, so that scores are the same in both."""

        def rounded() -> np.ndarray:
            return _WHOOSH_LENGTHS[np.searchsorted(_WHOOSH_LENGTHS[:-1], self.exact_lengths(fieldname))]

        return self._part("lengths", fieldname, rounded)

    def column(self, fieldname: str, column: Column) -> ColumnReader:
        def open_column() -> ColumnReader:
            name = sections.column(fieldname)
            size = self.file.size(name)
            return column.reader(Window(partial(self._read, name), size), 0, size, self.contents.documents)

        # This kind is slow to open, and safe to share. Whoosh reverses the others in place, to sort by them.
        return self._part("column", fieldname, open_column) if type(column) is VarBytesColumn else open_column()

    def verify(self) -> None:
        """Checks the whole file, with little of it in memory at a time."""
        for start in range(0, self.file.size(""), STRIDE_BYTES):
            self.file.verify(start, STRIDE_BYTES)
            self.drop_pages()

    def drop_pages(self) -> None:
        drop_pages(self._memory)

    def file_exists(self, name: str) -> bool:
        return False

    def close(self) -> None:
        memory, self._memory, self._file, self._parts = self._memory, b"", None, {}
        release(memory)

    def _part(self, kind: str, name: str, open_part: Callable[[], Part]) -> Part:
        """Two threads may both open a part. That is harmless, and needs no lock."""
        if (part := self._parts.get((kind, name))) is None:
            part = self._parts[kind, name] = open_part()
        return part

    def _read(self, name: str, start: int, size: int) -> memoryview:
        return self.file.read(name, start, size)

    def _unpacked(self, name: str, number: int) -> Any:
        if not 0 <= number < self.contents.documents:
            raise IndexError(f"there is no document {number} among the {self.contents.documents} of this segment")
        record = self.records(name)[number]
        return unpack(record) if record else None

    def _damage(self, cause: str) -> DamagedIndex:
        return DamagedIndex(f"{self._name} is damaged: {cause}; build the index again")
