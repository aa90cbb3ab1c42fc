"""Every use of a private attribute of Whoosh, apart from the subclasses in codec/guarded.py.

Its public readers unpickle a term's postings into several objects each, which takes three quarters of a query's time.
These functions reach the stored bytes instead.
"""

from copy import copy
from typing import Any

from whoosh.codec.base import Segment
from whoosh.codec.whoosh3 import W3PerDocReader, W3TermsReader
from whoosh.columns import Column
from whoosh.fields import Schema
from whoosh.index import TOC, FileIndex
from whoosh.reading import SegmentReader, TermNotFound
from whoosh.scoring import BM25F


def stored_postings(reader: Any, fieldname: str, term: bytes) -> bytes | None:
    """Returns a term's postings as a segment stores them: empty if it has none, None if only Whoosh can read them."""
    table = getattr(reader, "_terms", None)
    if not isinstance(table, W3TermsReader):
        return None if (fieldname, term) in reader else b""
    try:
        info = table.term_info(fieldname, term)
    except TermNotFound:
        return b""
    if info.is_inlined():
        return None
    # Whoosh 2.7.4 leaves each number in a tuple.
    start, size = (number[0] if isinstance(number, tuple) else number for number in info.extent())
    return table._postfile.get(start, size)


def postings_with_deleted(reader: SegmentReader, fieldname: str, term: bytes) -> Any:
    """Returns a term's matcher. The public `postings` copies the set of deleted documents for every term."""
    return reader._terms.matcher(fieldname, term, reader.schema[fieldname].format)


def raw_column(reader: SegmentReader, name: str, column: Column) -> Any:
    """Returns the stored values of a column in one of Whoosh's own codecs, or None if the segment lacks it."""
    documents = reader._perdoc
    if isinstance(documents, W3PerDocReader):
        return documents._cached_reader(name, column)
    return documents.column_reader(name, column) if documents.has_column(name) else None


def length_weight(model: BM25F, fieldname: str) -> float:
    """Returns the b of BM25 in one field. Only a term's scorer shows it, and making one reads every field length."""
    return model._field_B.get(fieldname, model.B)


def table_of_contents(index: FileIndex) -> TOC:
    """Reads the newest commit, with the schema that the index was opened with if it was given one."""
    return index._read_toc()


def in_commit(reader: SegmentReader, schema: Schema, segment: Segment, generation: int) -> SegmentReader:
    """Returns a reader that shares another's open files, but has the deletions of the segment's entry in a commit."""
    twin, documents = copy(reader), copy(reader._perdoc)
    vars(documents).update({name: segment for name, value in vars(documents).items() if isinstance(value, Segment)})
    twin.schema, twin._segment, twin._gen, twin._perdoc = schema, segment, generation, documents
    return twin
