"""Builds a segment from documents, with the same postings and statistics as `writer.add_document` would give."""

import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from whoosh.codec.whoosh3 import STORED_COLUMN, W3Segment
from whoosh.fields import Schema

from indexer.segments.encoding import encode
from indexer.segments.inverter import Inverter
from indexer.segments.segment_file import SegmentFile, field_numbers, new_segment
from indexer.segments.term_table import key_prefix

Fields = Mapping[str, Any]

# Encoding a few terms at a time keeps its buffers small.
_SLICE_TERMS = 2000


def build_segment(
    schema: Schema, documents: Sequence[Fields], on_document: Callable[[int], None] = lambda number: None
) -> tuple[W3Segment, bytes]:
    """Returns a segment and its file's bytes. Every document must have every field; term vectors are not supported."""
    inverters = {name: Inverter() for name, field in schema.items() if field.indexed}
    columns: dict[str, list[Any]] = {name: [] for name, field in schema.items() if field.column_type}
    for number, document in enumerate(documents):
        for name, field in schema.items():
            if name in inverters:
                inverters[name].add(list(field.index(document[name])))
            if name in columns:
                columns[name].append(field.to_column_value(document[name]))
        on_document(number)

    segment = new_segment(len(documents))
    content = io.BytesIO()
    file = SegmentFile(segment, content)
    stored = schema.stored_names()
    file.add_column(
        "_stored",
        STORED_COLUMN,
        ({name: document.get(f"_stored_{name}", document[name]) for name in stored} for document in documents),
    )
    for name, values in columns.items():
        file.add_column(name, schema[name].column_type, values)
    length_codes = {name: file.add_lengths(name, inverters[name].lengths) for name in schema.scorable_names()}
    no_lengths = np.zeros(len(documents), np.uint8)
    numbers = field_numbers(schema)
    pieces = (
        encode(postings, key_prefix(number), length_codes.get(name, no_lengths), schema[name].format.fixed_value_size())
        for name, number in numbers.items()
        for postings in inverters.pop(name).postings().slices(_SLICE_TERMS)
    )
    file.add_postings(numbers, pieces)
    file.finish()
    return segment, content.getvalue()
