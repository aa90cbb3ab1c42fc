"""Format 2 behind Whoosh's codec interface, so that its own readers, searchers and merges work on it."""

from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np
from whoosh.codec import base
from whoosh.columns import Column, ColumnReader
from whoosh.fields import FieldType
from whoosh.filedb.filestore import OverlayStorage
from whoosh.formats import Format
from whoosh.matching import ListMatcher
from whoosh.reading import IndexReader, TermInfo, TermNotFound

from morph_analyzer.errors import InputError
from morph_analyzer.whoosh.codec.block_matcher import BlockMatcher
from morph_analyzer.whoosh.codec.open_segment import OpenSegment
from morph_analyzer.whoosh.codec.postings_reader import FieldPostings
from morph_analyzer.whoosh.codec.segment_file import SegmentFile
from morph_analyzer.whoosh.compat.private import raw_column

Term = tuple[str, bytes]


def open_segment_of(leaf_reader: IndexReader) -> OpenSegment | None:
    """Returns the parts of a reader's segment, or None if that is not of format 2."""
    inner = getattr(leaf_reader.storage(), "a", None)
    return inner if isinstance(inner, OpenSegment) else None


def segment_file_of(leaf_reader: IndexReader) -> SegmentFile | None:
    segment = open_segment_of(leaf_reader)
    return None if segment is None else segment.file


def field_postings_of(leaf_reader: IndexReader, fieldname: str) -> FieldPostings | None:
    """Returns None if the segment is not of format 2, and also if it has no postings in this field."""
    segment = open_segment_of(leaf_reader)
    return None if segment is None else segment.postings(fieldname)


def column_of(leaf_reader: IndexReader, name: str, column: Column) -> ColumnReader | None:
    """Returns a column's values as they are stored, in either format; or None if the segment has no such column."""
    if (segment := open_segment_of(leaf_reader)) is None:
        return raw_column(leaf_reader, name, column)
    return segment.column(name, column) if name in segment.contents.columns else None


class LatticeCodec(base.Codec):
    """It only reads. Whoosh's interface for writing takes one posting at a time, which `LatticeWriter` avoids."""

    def terms_reader(self, storage: OverlayStorage, segment: base.Segment) -> "TermsReader":
        return TermsReader(storage.a)

    def per_document_reader(self, storage: OverlayStorage, segment: base.Segment) -> "DocumentReader":
        return DocumentReader(storage.a, segment)

    def new_segment(self, storage: Any, indexname: str) -> NoReturn:
        raise InputError("Whoosh's own writer cannot write this format; use LatticeWriter(ix)")


class TermsReader(base.TermsReader):
    """A term may be of a subclass of `bytes`, which the compiled postings do not take, so each is converted."""

    def __init__(self, segment: OpenSegment) -> None:
        self._segment = segment

    def __contains__(self, term: Term) -> bool:
        postings = self._segment.postings(term[0])
        return postings is not None and bytes(term[1]) in postings

    def indexed_field_names(self) -> list[str]:
        return sorted(self._segment.contents.postings)

    def cursor(self, fieldname: str, fieldobj: FieldType) -> "Cursor":
        return Cursor(self, fieldname, fieldobj)

    def terms(self) -> Iterator[Term]:
        return self.terms_from("", b"")

    def terms_from(self, fieldname: str, prefix: bytes) -> Iterator[Term]:
        """Goes on into the fields that follow, as Whoosh expects."""
        for name in self.indexed_field_names():
            if name >= fieldname:
                yield from ((name, term) for term in self.field_terms(name, prefix if name == fieldname else b""))

    def field_terms(self, fieldname: str, first: bytes) -> Iterator[bytes]:
        postings = self._segment.postings(fieldname)
        return iter(()) if postings is None else postings.terms_from(bytes(first))

    def items(self) -> Iterator[tuple[Term, TermInfo]]:
        return self.items_from("", b"")

    def items_from(self, fieldname: str, prefix: bytes) -> Iterator[tuple[Term, TermInfo]]:
        return ((term, self.term_info(*term)) for term in self.terms_from(fieldname, prefix))

    def term_info(self, fieldname: str, text: bytes) -> TermInfo:
        documents, weights = self._postings_with(fieldname, text).weights(bytes(text))
        lengths = self._segment.lengths(fieldname)[documents]
        extremes = int(lengths.min()), int(lengths.max()), float(weights.max()), int(documents[0]), int(documents[-1])
        return TermInfo(_total(weights), len(documents), *extremes)

    def frequency(self, fieldname: str, text: bytes) -> float:
        return _total(self._postings_with(fieldname, text).weights(bytes(text))[1]) if (fieldname, text) in self else 0

    def doc_frequency(self, fieldname: str, text: bytes) -> int:
        postings = self._segment.postings(fieldname)
        return 0 if postings is None else postings.document_frequency(bytes(text))

    def matcher(self, fieldname: str, text: bytes, format_: Format, scorer: Any = None) -> BlockMatcher:
        return BlockMatcher(self._segment, self._postings_with(fieldname, text), (fieldname, text), format_, scorer)

    def _postings_with(self, fieldname: str, text: bytes) -> FieldPostings:
        postings = self._segment.postings(fieldname)
        if postings is None or bytes(text) not in postings:
            raise TermNotFound(f"No term {fieldname}:{text!r}")
        return postings


def _total(weights: np.ndarray) -> float:
    """Whoosh's own codec keeps this sum in single precision."""
    return float(np.float32(weights.sum(dtype=np.float64)))


class Cursor(base.FieldCursor):
    """A place in one field's terms. Fuzzy queries and spelling correctors move it."""

    def __init__(self, reader: TermsReader, fieldname: str, field: FieldType) -> None:
        self._reader, self._fieldname, self._field = reader, fieldname, field
        self.first()

    def first(self) -> Any:
        return self.find(b"")

    def find(self, term: Any) -> Any:
        first = term if isinstance(term, bytes) else self._field.to_bytes(term)
        self._rest = self._reader.field_terms(self._fieldname, first)
        return self.next()

    def next(self) -> Any:
        self._term = next(self._rest, None)
        return self.text()

    def text(self) -> Any:
        return None if self._term is None else self._field.from_bytes(self._term)

    term = text

    def term_info(self) -> TermInfo | None:
        return None if self._term is None else self._reader.term_info(self._fieldname, self._term)

    def is_valid(self) -> bool:
        return self._term is not None


class DocumentReader(base.PerDocumentReader):
    def __init__(self, segment: OpenSegment, entry: base.Segment) -> None:
        self._segment, self._entry = segment, entry

    def doc_count(self) -> int:
        return self._entry.doc_count()

    def doc_count_all(self) -> int:
        return self._entry.doc_count_all()

    def has_deletions(self) -> bool:
        return self._entry.has_deletions()

    def is_deleted(self, docnum: int) -> bool:
        return self._entry.is_deleted(docnum)

    def deleted_docs(self) -> Iterator[int]:
        return self._entry.deleted_docs()

    def stored_fields(self, docnum: int) -> dict[str, Any]:
        return self._segment.stored_fields(docnum)

    def supports_columns(self) -> bool:
        return True

    def has_column(self, fieldname: str) -> bool:
        return fieldname in self._segment.contents.columns

    def list_columns(self) -> list[str]:
        return list(self._segment.contents.columns)

    def column_reader(self, fieldname: str, column: Column) -> ColumnReader:
        return self._segment.column(fieldname, column)

    def doc_field_length(self, docnum: int, fieldname: str, default: int = 0) -> int:
        return self._segment.lengths(fieldname).item(docnum) or default

    def field_length(self, fieldname: str) -> int:
        return self._segment.contents.lengths.get(fieldname, 0)

    def min_field_length(self, fieldname: str) -> int:
        return int(self._segment.lengths(fieldname).min())

    def max_field_length(self, fieldname: str) -> int:
        return int(self._segment.lengths(fieldname).max())

    def has_vector(self, docnum: int, fieldname: str) -> bool:
        return bool(self._segment.vector(fieldname, docnum))

    def vector(self, docnum: int, fieldname: str, format_: Format) -> ListMatcher:
        rows = self._segment.vector(fieldname, docnum)
        terms, weights, values = ([row[part] for row in rows] for part in range(3))
        return ListMatcher(terms, weights, values, format_)
