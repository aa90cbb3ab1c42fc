"""One string of bytes for each document, compressed so that any one can be fetched alone.

Each is a Zstandard frame of its own. A dictionary trained on the segment gives back what such small frames would lose,
so a hit costs one short decompression, and no neighbour's text is unpacked for it.
"""

import struct
from collections.abc import Callable, Iterator

import numpy as np
import zstandard

from morph_analyzer.errors import DamagedIndex
from morph_analyzer.whoosh.codec.segment_file import SegmentFile, SegmentFileWriter

MAX_RECORD_BYTES = 1 << 30

_LEVEL = 3
_SAMPLE_BYTES = 1 << 20
_SAMPLE_RECORDS = 4000
_SAMPLE_RECORD_BYTES = 16 << 10
_DICTIONARY_BYTES = range(1 << 10, 110 << 10)
# A dictionary pays for itself up to about this share of the records.
_DICTIONARY_SHARE = 1 / 50
# A block of a frame takes at least four bytes, and holds at most 128 kB.
_MAX_EXPANSION = 1 << 15
_EXTENT = struct.Struct("<QQ")
_PRIME = 2_654_435_761


def write_records(out: SegmentFileWriter, name: str, count: int, record: Callable[[int], bytes]) -> None:
    """Writes `record(number)` for each of `count` documents. Only one record is in memory at a time."""
    dictionary = _train_dictionary(count, record)
    out.add(f"{name}/dictionary", dictionary.as_bytes() if dictionary else b"")
    compress = zstandard.ZstdCompressor(_LEVEL, dictionary, write_dict_id=False).compress
    sizes = np.zeros(count + 1, "<u8")
    out.start(f"{name}/frames")
    for number in range(count):
        if content := record(number):
            frame = compress(content)
            out.write(frame)
            sizes[number + 1] = len(frame)
    out.add(f"{name}/offsets", sizes.cumsum(dtype="<u8").tobytes())


def _train_dictionary(count: int, record: Callable[[int], bytes]) -> zstandard.ZstdCompressionDict | None:
    samples = list(_samples(count, record))
    expected_bytes = sum(map(len, samples)) * count / max(len(samples), 1)
    size = min(int(expected_bytes * _DICTIONARY_SHARE), _DICTIONARY_BYTES.stop)
    if size < _DICTIONARY_BYTES.start:
        return None
    try:
        return zstandard.train_dictionary(size, [*filter(None, samples)], k=200, d=8, split_point=1.0, level=_LEVEL)
    except zstandard.ZstdError:  # There are too few records to learn from.
        return None


def _samples(count: int, record: Callable[[int], bytes]) -> Iterator[bytes]:
    """Yields the starts of records from all over the segment: steps of a large prime never visit one twice."""
    room = _SAMPLE_BYTES
    for step in range(min(count, _SAMPLE_RECORDS)):
        if room > 0:
            sample = record(step * _PRIME % count)[:_SAMPLE_RECORD_BYTES]
            room -= len(sample)
            yield sample


class Records:
    """Reads what `write_records` wrote. Threads may share it."""

    def __init__(self, file: SegmentFile, name: str) -> None:
        self._file, self._frames, self._offsets = file, f"{name}/frames", f"{name}/offsets"
        dictionary = bytes(file.read(f"{name}/dictionary"))
        self._dictionary = zstandard.ZstdCompressionDict(dictionary) if dictionary else None
        # A decompressor serves one thread at a time. Taking one from a list needs no lock, which a fork could strand.
        self._idle: list[zstandard.ZstdDecompressor] = []

    def __getitem__(self, number: int) -> bytes:
        start, end = _EXTENT.unpack(self._file.read(self._offsets, 8 * number, _EXTENT.size))
        if start == end:
            return b""
        try:
            if not start < end <= self._file.size(self._frames):
                raise zstandard.ZstdError("the frame lies outside its section")
            return self._decompress(self._file.read(self._frames, start, end - start))
        except zstandard.ZstdError as error:
            raise DamagedIndex("the index is damaged: a stored document cannot be unpacked; build it again") from error

    def _decompress(self, frame: memoryview) -> bytes:
        if not 0 < zstandard.frame_content_size(frame) <= min(_MAX_EXPANSION * len(frame), MAX_RECORD_BYTES):
            raise zstandard.ZstdError("the frame claims an impossible size")
        try:
            decompressor = self._idle.pop()
        except IndexError:
            decompressor = zstandard.ZstdDecompressor(self._dictionary)
        content = decompressor.decompress(frame)
        self._idle.append(decompressor)
        return content
