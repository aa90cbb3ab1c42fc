"""Documents to a segment, equal in every statistic and posting to what `writer.add_document` gives."""

import io
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np
from whoosh.codec.whoosh3 import STORED_COLUMN, W3Codec, W3Segment
from whoosh.fields import Schema

from indexer.segments.postings import Postings, PostingsWriter
from indexer.segments.segment_file import SegmentFile, new_segment

Fields = Mapping[str, Any]

SLICE_POSTINGS = 100_000


def build_segment(
    schema: Schema, documents: Sequence[Fields], on_document: Callable[[int], None] = lambda number: None
) -> tuple[W3Segment, bytes]:
    """The segment and its file. Each document has a value for every field; term vectors are not supported."""
    inverters = {name: _Inverter() for name, field in schema.items() if field.indexed}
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
    file.add_column("_stored", STORED_COLUMN, ({name: document[name] for name in stored} for document in documents))
    for name, values in columns.items():
        file.add_column(name, schema[name].column_type, values)
    length_codes = {name: file.add_lengths(name, inverters[name].lengths) for name in schema.scorable_names()}
    no_lengths = np.zeros(len(documents), np.uint8)
    with file.part(W3Codec.POSTS_EXT) as part:
        writer = PostingsWriter(part)
        for name in sorted(inverters):
            for postings in inverters.pop(name).slices():
                writer.add(name, schema[name].format, postings, length_codes.get(name, no_lengths))
    with file.part(W3Codec.TERMS_EXT) as part:
        writer.terms.write(part)
    file.finish()
    return segment, content.getvalue()


class _Inverter:
    """Takes one field's postings document by document, and gives them back term by term."""

    def __init__(self) -> None:
        self.lengths: list[int] = []
        self._numbering: dict[bytes, int] = defaultdict(count().__next__)
        self._counts: list[int] = []
        self._terms = array("i")
        self._weights = array("f")
        self._values: list[bytes] = []

    def add(self, postings: list[tuple[bytes, int, float, bytes]]) -> None:
        terms, frequencies, weights, values = zip(*postings, strict=True) if postings else ((), (), (), ())
        self.lengths.append(sum(frequencies))
        self._counts.append(len(terms))
        self._terms.extend(map(self._numbering.__getitem__, terms))
        self._weights.extend(weights)
        self._values.extend(values)

    def slices(self) -> Iterator[Postings]:
        """A few terms at a time, so that only their postings are ever Python numbers."""
        terms = sorted(self._numbering)
        ranks = np.empty(len(terms), np.int32)
        ranks[[self._numbering[term] for term in terms]] = np.arange(len(terms))
        ranks = ranks[np.frombuffer(self._terms, np.intc)]
        order = np.argsort(ranks, kind="stable")
        counts = np.bincount(ranks)
        bounds = np.append(0, np.cumsum(counts))
        documents = np.repeat(np.arange(len(self._counts), dtype=np.int32), self._counts)
        weights = np.frombuffer(self._weights, np.float32)
        first = 0
        while first < len(terms):
            last = min(int(np.searchsorted(bounds, bounds[first] + SLICE_POSTINGS)), len(terms))
            chosen = order[bounds[first] : bounds[last]]
            values = list(map(self._values.__getitem__, chosen.tolist()))
            yield Postings(terms[first:last], counts[first:last], documents[chosen], weights[chosen], values)
            first = last
