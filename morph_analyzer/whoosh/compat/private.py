"""Every use of a private attribute of Whoosh.

Its public readers unpickle a term's postings into several objects each, which takes three quarters of a query's time,
and most of a merge's. These functions reach the stored bytes instead.
"""

from typing import Any, NamedTuple

from whoosh.codec.whoosh3 import W3Segment, W3TermsReader
from whoosh.columns import Column
from whoosh.reading import SegmentReader, TermNotFound


class TermFiles(NamedTuple):
    table: Any  # the hash file of terms
    postings: Any
    field_numbers: dict[str, int]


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


def term_files(reader: SegmentReader) -> TermFiles:
    return TermFiles(reader._terms._tindex, reader._terms._postfile, reader._terms._fieldmap)


def key_of_rank(table: Any, rank: int) -> bytes:
    """Returns the key that is `rank`-th in sorted order in a hash file of terms."""
    return table.key_at(table._get_pos(table.indexbase + rank * table.indexsize))


def raw_column(reader: SegmentReader, name: str, column: Column) -> Any:
    """Returns a column's values as they are stored, or None if the segment has no such column."""
    return reader._perdoc._cached_reader(name, column)


def field_lengths(segment: W3Segment) -> dict[str, int]:
    """Returns the segment's total length of each field, for a writer to fill in."""
    return vars(segment).setdefault("_fieldlengths", {})
