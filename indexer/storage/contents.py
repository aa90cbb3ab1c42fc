"""Reads Whoosh's table of contents. It is two pickles, and they may name only the classes of an index of ours."""

import io
import re

from whoosh.codec.base import Segment
from whoosh.fields import Schema
from whoosh.filedb.structfile import StructFile

from indexer.storage.folder import INDEX_NAME
from morph_analyzer.whoosh.codec import pickles

# The sizes of three C types, a test of byte order, and the version of the layout.
_HEADER = bytes([4, 8, 4]) + (-12345).to_bytes(4, "big", signed=True) + (-111).to_bytes(4, "big", signed=True)

# Whoosh's formats with offsets or boosts, and several of its columns, are left out because they unpickle values.
_SCHEMA_CLASSES = {
    "morph_analyzer.whoosh.field.LatticeField",
    *(f"whoosh.fields.{name}" for name in ("Schema", "COLUMN", "ID", "STORED")),
    *(f"whoosh.fields.{name}" for name in ("BOOLEAN", "DATETIME", "KEYWORD", "NUMERIC", "TEXT")),
    *(f"whoosh.columns.{name}Column" for name in ("VarBytes", "FixedBytes", "RefBytes", "Numeric", "Bit")),
    "whoosh.formats.Existence",
    "whoosh.formats.Frequency",
    "whoosh.formats.Positions",
    "whoosh.analysis.filters.StopFilter",
    "whoosh.analysis.analyzers.CompositeAnalyzer",
    "whoosh.analysis.filters.LowercaseFilter",
    "whoosh.analysis.filters.StripFilter",
    "whoosh.analysis.tokenizers.IDTokenizer",
    "whoosh.analysis.tokenizers.RegexTokenizer",
    *(f"builtins.{name}" for name in ("float", "int", "long")),
    "re._compile",
}
_SEGMENT_CLASSES = {
    "morph_analyzer.whoosh.codec.segment.LatticeSegment",
    "whoosh.codec.whoosh3.W3Codec",
    "whoosh.codec.whoosh3.W3Segment",
    "builtins.int",
    "collections.defaultdict",
}
_SEGMENT_NAME = re.compile(rf"{INDEX_NAME}_[0-9a-z]+")


def read_contents(content: bytes, generation: int) -> tuple[Schema, list[Segment]]:
    """Damaged bytes may raise any exception."""
    stream = StructFile(io.BytesIO(content))
    if stream.read(len(_HEADER)) != _HEADER:
        raise ValueError("this is no table of contents")
    for _ in range(3):  # The release of Whoosh that wrote it.
        stream.read_varint()
    schema = pickles.loads(stream.read_string(), _SCHEMA_CLASSES)
    own_generation, _ = stream.read_int(), stream.read_int()
    segments = pickles.load(stream.file, _SEGMENT_CLASSES)
    if own_generation != generation or not isinstance(schema, Schema) or not all(map(_is_segment, segments)):
        raise ValueError("the table of contents is malformed")
    return schema, segments


def _is_segment(segment: Segment) -> bool:
    """Its name must be a plain one, since that becomes the path of a file."""
    return isinstance(segment, Segment) and bool(_SEGMENT_NAME.fullmatch(segment.segment_id()))
