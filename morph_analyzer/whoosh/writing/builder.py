"""Builds one segment in memory, with the postings, lengths and values that Whoosh's own writer would give it."""

import io
import sys
from collections import defaultdict
from typing import IO, Any

import numpy as np
from whoosh.fields import Schema

from morph_analyzer.whoosh.codec.postings_builder import PostingsBuilder
from morph_analyzer.whoosh.codec.segment import LatticeSegment
from morph_analyzer.whoosh.writing.documents import Fields, Indexed, kept_values, postings_of, vectors_of
from morph_analyzer.whoosh.writing.parts import AddSections, PartsWriter, is_lattice

# A segment, and the bytes of its file.
Built = tuple[LatticeSegment, bytes]

# About what Python needs to keep one value in a table by document.
_ENTRY_BYTES = 100


class SegmentBuilder:
    def __init__(self, schema: Schema, indexname: str) -> None:
        self.segment = LatticeSegment(indexname)
        self._schema = schema
        self._postings: dict[str, PostingsBuilder] = {}
        self._stored_names: set[str] = set()
        self._stored: list[bytes] = []
        # By field, and then by document.
        self._lengths: dict[str, dict[int, int]] = defaultdict(dict)
        self._vectors: dict[str, dict[int, bytes]] = defaultdict(dict)
        self._columns: dict[str, dict[int, Any]] = defaultdict(dict)
        self._value_bytes = 0

    def __len__(self) -> int:
        return len(self._stored)

    @property
    def nbytes(self) -> int:
        """About how much memory it holds."""
        return self._value_bytes + sum(postings.nbytes for postings in self._postings.values())

    def add(self, fields: Fields) -> None:
        """Takes the arguments of Whoosh's `add_document`. If it raises, the document can never be found."""
        kept, postings = kept_values(self._schema, fields), list(postings_of(self._schema, fields))
        vectors = dict(vectors_of(self._schema, fields))
        number = len(self)
        self._stored.append(kept.stored)
        self.segment.set_doc_count(len(self))
        # It counts as deleted until all of it is in, since postings cannot be taken back.
        self.segment.delete_document(number)
        for indexed in postings:
            self._add_postings(number, indexed)
        self._stored_names.update(kept.stored_names)
        for name, vector in vectors.items():
            self._vectors[name][number] = vector
        for name, value in kept.columns.items():
            self._columns[name][number] = value
        values = kept.stored, *vectors.values(), *kept.columns.values()
        self._value_bytes += sum(map(sys.getsizeof, values)) + _ENTRY_BYTES * (len(values) + len(postings))
        self.segment.delete_document(number, delete=False)

    def write(self, file: IO[bytes], add_sections: AddSections | None = None) -> None:
        parts = PartsWriter(file, self.segment)
        parts.add_stored(self._stored_names, self._stored.__getitem__)
        # Whoosh misnumbers the values of a column that some segments lack, so every segment has every column.
        for name in self._schema.names(self._columns):
            if column := self._schema[name].column_type:
                parts.add_column(name, column, self._columns[name].items())
        for name, vectors in sorted(self._vectors.items()):
            parts.add_vectors(name, defaultdict(bytes, vectors).__getitem__)
        for name, by_document in sorted(self._lengths.items()):
            lengths = np.zeros(len(self), np.uint32)
            lengths[list(by_document)] = list(by_document.values())
            parts.add_lengths(name, lengths)
        for name, postings in sorted(self._postings.items()):
            postings.write(parts.out, name)
            parts.note_postings(name, self._schema[name])
        parts.finish(add_sections)

    def built(self, add_sections: AddSections | None = None) -> Built:
        with io.BytesIO() as file:
            self.write(file, add_sections)
            return self.segment, file.getvalue()

    def _add_postings(self, number: int, indexed: Indexed) -> None:
        name, field = indexed.fieldname, self._schema[indexed.fieldname]
        if name not in self._postings:
            self._postings[name] = PostingsBuilder(is_lattice(field))
        length = self._postings[name].add(number, indexed.rows, indexed.boost)
        if field.scorable:
            self._lengths[name][number] = length
