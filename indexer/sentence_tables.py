"""What a segment keeps so that a snippet costs the same however long its text is. See docs/index-format.md.

That is the offsets of each text's sentences; and of a long text, a second copy in blocks that unpack one at a time.
"""

import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from whoosh.fields import Schema
from whoosh.reading import IndexReader

from morph_analyzer.errors import DamagedIndex
from morph_analyzer.search.snippets.offsets import DividedText, pack_offsets, sentence_offsets, unpack_offsets
from morph_analyzer.whoosh.codec.open_segment import OpenSegment
from morph_analyzer.whoosh.codec.reader import open_segment_of
from morph_analyzer.whoosh.codec.records import Records, write_records
from morph_analyzer.whoosh.codec.segment_file import SegmentFileWriter
from morph_analyzer.whoosh.writing.documents import Fields
from morph_analyzer.whoosh.writing.merger import Merger

# A text up to this long is divided in a few microseconds, so its offsets are not worth their space.
SHORT_TEXT = 200
# A text over this long is also kept in blocks.
LONG_TEXT = 50_000
BLOCK_CHARACTERS = 4096

_ENDS, _OFFSETS, _BLOCKS = "_sentences/extents", "_sentences/steps", "_sentences/blocks"
# The bytes of offsets and the blocks that come before a document, and those that come before the next.
_EXTENTS = struct.Struct("<4I")


class _Entry(NamedTuple):
    number: int
    offsets: bytes | memoryview
    blocks: list[Callable[[], bytes]]  # the title, and then the pieces of the text


class SentenceTables:
    """Writes the sections, as one of the extras of a segment."""

    def build(self, out: SegmentFileWriter, schema: Schema, documents: Sequence[Fields]) -> None:
        texts = ((number, each["title"], each["_stored_text"]) for number, each in enumerate(documents))
        _write(out, len(documents), _new_entries(texts))

    def merge(self, out: SegmentFileWriter, merger: Merger) -> None:
        _write(out, merger.segment.doc_count_all(), _merged_entries(merger))


def read_title_and_text(reader: IndexReader, number: int) -> tuple[str, DividedText]:
    if (segment := _with_tables(reader)) is None:
        title, whole = _stored(reader, number)
        return title, DividedText(whole)
    table, blocks = _read_entry(segment, number)
    offsets = unpack_offsets(table) if table else None
    if blocks and table:
        text = _TextInBlocks(segment.records(_BLOCKS), blocks)
        return text.title, DividedText(text, offsets)
    title, whole = _stored(segment, number)
    return title, DividedText(whole, offsets)


class _TextInBlocks:
    """Gives slices of a long text, unpacking only the blocks that they lie in."""

    def __init__(self, records: Records, blocks: range) -> None:
        self._records, self._blocks = records, blocks[1:]
        self._unpacked: dict[int, str] = {}
        self.title = self._block(blocks[0])

    def __getitem__(self, part: slice) -> str:
        first, skipped = divmod(part.start, BLOCK_CHARACTERS)
        blocks = self._blocks[first : -(-part.stop // BLOCK_CHARACTERS)]
        return "".join(map(self._block, blocks))[skipped : skipped + part.stop - part.start]

    def _block(self, number: int) -> str:
        if number not in self._unpacked:
            try:
                self._unpacked[number] = self._records[number].decode("utf-8", "surrogatepass")
            except UnicodeDecodeError as error:
                raise DamagedIndex("the index is damaged: a stored text cannot be read; build it again") from error
        return self._unpacked[number]


def _new_entries(texts: Iterable[tuple[int, str, str]]) -> Iterator[_Entry]:
    for number, title, text in texts:
        if len(text) > SHORT_TEXT:
            starts = range(0, len(text), BLOCK_CHARACTERS)
            pieces = [title, *(text[at : at + BLOCK_CHARACTERS] for at in starts)] if len(text) > LONG_TEXT else []
            offsets = pack_offsets(sentence_offsets(text))
            yield _Entry(number, offsets, [partial(piece.encode, "utf-8", "surrogatepass") for piece in pieces])


def _merged_entries(merger: Merger) -> Iterator[_Entry]:
    base = 0
    for reader, live in zip(merger.readers, merger.live, strict=True):
        numbers = enumerate(live.tolist(), base)
        base += len(live)
        if (segment := _with_tables(reader)) is None:
            yield from _new_entries((new, *_stored(reader, old)) for new, old in numbers)
        elif segment.file.size(_ENDS):
            records = segment.records(_BLOCKS)
            for new, old in numbers:
                offsets, blocks = _read_entry(segment, old)
                yield _Entry(new, offsets, [partial(records.__getitem__, block) for block in blocks])


def _write(out: SegmentFileWriter, count: int, entries: Iterable[_Entry]) -> None:
    sizes = np.zeros((count + 1, 2), "<u4")
    blocks: list[Callable[[], bytes]] = []
    out.start(_OFFSETS)
    for entry in entries:
        out.write(entry.offsets)
        blocks += entry.blocks
        sizes[entry.number + 1] = len(entry.offsets), len(entry.blocks)
    out.add(_ENDS, sizes.cumsum(axis=0, dtype="<u4").tobytes() if sizes.any() else b"")
    write_records(out, _BLOCKS, len(blocks), lambda number: blocks[number]())


def _with_tables(reader: IndexReader) -> OpenSegment | None:
    segment = open_segment_of(reader)
    return segment if segment is not None and _ENDS in segment.file else None


def _read_entry(segment: OpenSegment, number: int) -> tuple[bytes | memoryview, range]:
    """Returns a document's offsets, and the numbers of its blocks. Either may be empty."""
    file = segment.file
    if not file.size(_ENDS):
        return b"", range(0)
    start, block, end, next_block = _EXTENTS.unpack(file.read(_ENDS, number * _EXTENTS.size // 2, _EXTENTS.size))
    if end < start or (block != next_block and not 0 < next_block - block <= file.size(f"{_BLOCKS}/offsets")):
        raise DamagedIndex("the index is damaged: a table of sentences is out of order; build it again")
    return file.read(_OFFSETS, start, end - start), range(block, next_block)


def _stored(reader: IndexReader | OpenSegment, number: int) -> tuple[str, str]:
    stored = reader.stored_fields(number)
    return stored.get("title", ""), stored.get("text", "")
