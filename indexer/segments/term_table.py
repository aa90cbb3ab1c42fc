"""A segment's terms, in the layout of Whoosh's ordered hash file."""

import pickle
import struct
from typing import IO

import numpy as np

from indexer.segments.postings import Encoded

_CRC_HASH = 1
_HEADER = b"HSH3" + struct.pack("!Bii", _CRC_HASH, 0, 0)
_SLOT = np.dtype([("hash", ">u4"), ("position", ">i8")])
_BUCKETS = 256


def key_prefix(field_number: int) -> bytes:
    return struct.pack("!H", field_number)


class TermTable:
    """Collects encoded terms in sorted order, shifting their offsets to where their posting lists lie in the file."""

    def __init__(self, field_numbers: dict[str, int]) -> None:
        self._field_numbers = field_numbers
        self._records = [np.frombuffer(_HEADER, np.uint8)]
        self._hashes = [np.empty(0, np.uint32)]
        self._positions = [np.empty(0, np.int64)]
        self._records_size, self._lists_size = len(_HEADER), 0

    def add(self, encoded: Encoded) -> None:
        records = np.frombuffer(encoded.records, np.uint8).copy()
        places = encoded.offset_places[:, None] + np.arange(8)
        records[places] = (records[places].view(">i8") + self._lists_size).astype(">i8").view(np.uint8)
        self._records.append(records)
        self._hashes.append(encoded.hashes)
        self._positions.append(encoded.record_starts + self._records_size)
        self._records_size += len(records)
        self._lists_size += len(encoded.lists)

    def write(self, file: IO[bytes]) -> None:
        hashes, positions = np.concatenate(self._hashes), np.concatenate(self._positions)
        for records in self._records:
            file.write(records.data)
        position = self._records_size
        buckets = hashes.astype(np.uint8)
        directory = b""
        for bucket in range(_BUCKETS):
            members = np.flatnonzero(buckets == bucket)
            slots = _hash_table(hashes[members], positions[members])
            file.write(slots.tobytes())
            directory += struct.pack("!qi", position, len(slots))
            position += slots.nbytes
        typecode = "I" if position < 1 << 32 else "q"
        extras = pickle.dumps({"fieldmap": self._field_numbers, "indextype": typecode, "indexlen": len(positions)}, 2)
        extras += positions.astype(">" + typecode).tobytes()
        file.write(directory + extras + struct.pack("!i", len(extras)))


def _hash_table(hashes: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Builds a linear-probing table in bulk: sorted by home slot, a key lands there or after the previous key."""
    slots = np.zeros(len(hashes) * 3 // 2 + 1 if len(hashes) else 0, _SLOT)
    if len(hashes):
        homes = (hashes >> 8).astype(np.int64) % len(slots)
        order = np.argsort(homes, kind="stable")
        ranks = np.arange(len(order))
        places = np.maximum.accumulate(homes[order] - ranks) + ranks
        # Those that run off the end go on from the start, into the first slots left free.
        wrapped = places >= len(slots)
        free = np.setdiff1d(np.arange(len(slots)), places[~wrapped], assume_unique=True)
        places[wrapped] = free[: wrapped.sum()]
        slots["hash"][places] = hashes[order]
        slots["position"][places] = positions[order]
    return slots
