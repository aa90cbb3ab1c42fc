"""A segment's terms, in the layout of Whoosh's ordered hash file."""

import pickle
import struct
import zlib
from typing import IO

import numpy as np

# The layout of W3TermInfo, for postings that lie in the postings file.
TERM_INFO = np.dtype(
    [
        ("is_inlined", "u1"),
        ("weight", ">f4"),
        ("document_count", ">u4"),
        ("min_length", "u1"),
        ("max_length", "u1"),
        ("max_weight", ">f4"),
        ("first_document", ">u4"),
        ("last_document", ">u4"),
        ("offset", ">i8"),
        ("size", ">i4"),
    ]
)
_CRC_HASH = 1
_HEADER = b"HSH3" + struct.pack("!Bii", _CRC_HASH, 0, 0)
_SIZES = struct.Struct("!ii")
_SLOT = np.dtype([("hash", ">u4"), ("position", ">i8")])
_BUCKETS = 256


class TermTable:
    """Takes fields in order of name, and the terms of each in order."""

    def __init__(self) -> None:
        self._field_numbers: dict[str, int] = {}
        self._records = bytearray(_HEADER)
        self._hashes = [np.empty(0, np.uint32)]
        self._positions = [np.empty(0, np.int64)]

    def add(self, fieldname: str, terms: list[bytes], infos: np.ndarray) -> None:
        prefix = struct.pack("!H", self._field_numbers.setdefault(fieldname, len(self._field_numbers)))
        keys = [prefix + term for term in terms]
        width = TERM_INFO.itemsize
        sizes = np.fromiter(map(len, keys), np.int64, len(keys)) + _SIZES.size + width
        self._positions.append(len(self._records) + np.cumsum(sizes) - sizes)
        self._hashes.append(np.fromiter(map(zlib.crc32, keys), np.uint32, len(keys)))
        for key, info in zip(keys, infos.view(f"V{width}").tolist(), strict=True):
            self._records += _SIZES.pack(len(key), width) + key + info

    def write(self, file: IO[bytes]) -> None:
        hashes, positions = np.concatenate(self._hashes), np.concatenate(self._positions)
        file.write(self._records)
        position = len(self._records)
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
    """Linear probing, all at once: in order of home slot, a key lands at home or just after the key before it."""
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
