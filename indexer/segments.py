"""Builds and merges the index's segments: what `LatticeWriter` would write, and then the indexer's own sections."""

from collections.abc import Callable, Sequence
from typing import IO, Protocol

from whoosh.fields import Schema

from indexer.columns.table import StoredColumns
from indexer.sentence_tables import SentenceTables
from indexer.storage.folder import INDEX_NAME
from morph_analyzer.whoosh.codec.segment_file import SegmentFileWriter
from morph_analyzer.whoosh.writing.builder import Built, SegmentBuilder
from morph_analyzer.whoosh.writing.documents import Fields
from morph_analyzer.whoosh.writing.merger import Merger


class Extra(Protocol):
    """Sections that are derived from the documents. Their names start with an underscore.

    Their reader must manage without them: a segment of format 1 has none, nor has one that another writer made.
    """

    def build(self, out: SegmentFileWriter, schema: Schema, documents: Sequence[Fields]) -> None: ...

    def merge(self, out: SegmentFileWriter, merger: Merger) -> None:
        """The new segment has the documents `merger.live[n]` of each `merger.readers[n]`, in that order."""


EXTRAS: tuple[Extra, ...] = (SentenceTables(), StoredColumns())


def build_segment(
    schema: Schema, documents: Sequence[Fields], on_document: Callable[[int], None] = lambda number: None
) -> Built:
    builder = SegmentBuilder(schema, INDEX_NAME)
    for number, document in enumerate(documents):
        builder.add(document)
        on_document(number)

    def add_extras(out: SegmentFileWriter) -> None:
        for extra in EXTRAS:
            extra.build(out, schema, documents)

    return builder.built(add_extras)


def write_merged(merger: Merger, file: IO[bytes]) -> None:
    def add_extras(out: SegmentFileWriter) -> None:
        for extra in EXTRAS:
            extra.merge(out, merger)

    merger.write(file, add_extras)
