"""The file of one segment: named sections, with a checksum for each page that is verified when the page is first read.

So opening a file costs nothing, and yet no damaged byte ever reaches a reader.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

import json
import struct

import numpy as np

from morph_analyzer.errors import DamagedIndex, InputError

cdef enum:
    PAGE_BYTES = 4096
    FOOTER_BYTES = 40

VERSION = 2
_MAGIC = b"WLATSEG\0"
# The magic, the version, and the start and size of the directory. Their checksum follows.
_FOOTER = struct.Struct("<8sQQQ")

cdef uint64_t PRIME_1 = 0x9E3779B185EBCA87, PRIME_2 = 0xC2B2AE3D27D4EB4F, PRIME_3 = 0x165667B19E3779F9
cdef uint64_t PRIME_4 = 0x85EBCA77C2B2AE63


cdef inline uint64_t load(const uint8_t* at) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, at, 8)
    return word


cdef inline uint64_t rotated(uint64_t word, int bits) noexcept nogil:
    return word << bits | word >> (64 - bits)


cdef inline uint64_t mixed(uint64_t lane, uint64_t word) noexcept nogil:
    return rotated(lane + word * PRIME_2, 31) * PRIME_1


cdef uint64_t xxh64(const uint8_t* data, int size, uint64_t seed) noexcept nogil:
    """XXH64 of a multiple of 32 bytes. It is written out here because readers call it without the GIL."""
    cdef uint64_t[4] lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1]
    cdef int stripe, lane
    for stripe in range(size // 32):
        for lane in range(4):
            lanes[lane] = mixed(lanes[lane], load(data + 32 * stripe + 8 * lane))
    cdef uint64_t digest = rotated(lanes[0], 1) + rotated(lanes[1], 7) + rotated(lanes[2], 12) + rotated(lanes[3], 18)
    for lane in range(4):
        digest = (digest ^ mixed(0, lanes[lane])) * PRIME_1 + PRIME_4
    digest += size
    digest = (digest ^ digest >> 33) * PRIME_2
    digest = (digest ^ digest >> 29) * PRIME_3
    return digest ^ digest >> 32


def checksum(const uint8_t[::1] data, uint64_t seed):
    """Returns the eight bytes that are stored for a page. The seed is the page's number, so a moved page fails too."""
    return struct.pack("<Q", xxh64(&data[0], len(data), seed))


class SegmentFileWriter:
    """Writes front to back, so the file need not be seekable."""

    def __init__(self, file):
        self._file, self._size, self._sections, self._current = file, 0, {}, [0, 0]
        self._unhashed, self._checksums = bytearray(), bytearray()
        self.write(_MAGIC)

    def add(self, name, data):
        self.start(name)
        self.write(data)

    def start(self, name):
        """Ends the current section, and starts another at a multiple of eight bytes."""
        self._pad(8)
        self._current = self._sections[name] = [self._size, 0]

    def write(self, data):
        view = memoryview(data)
        if not view.nbytes:
            return
        view = view.cast("B")
        self._file.write(view)
        self._size += len(view)
        self._current[1] += len(view)
        self._unhashed += view
        cdef Py_ssize_t pages = len(self._unhashed) // PAGE_BYTES, page
        for page in range(pages):
            content = self._unhashed[page * PAGE_BYTES:(page + 1) * PAGE_BYTES]
            self._checksums += checksum(content, len(self._checksums) // 8)
        del self._unhashed[:pages * PAGE_BYTES]

    def finish(self, meta):
        directory = json.dumps({"sections": self._sections, "meta": meta}).encode()
        self._pad(8)
        footer = _FOOTER.pack(_MAGIC, VERSION, self._size, len(directory))
        self.write(directory)
        self._pad(PAGE_BYTES)
        self._file.write(bytes(self._checksums) + footer + checksum(footer, 0))

    def _pad(self, multiple):
        self._current = [0, 0]
        self.write(bytes(-self._size % multiple))


@cython.final
cdef class SegmentFile:
    """Any number of threads may read one. `buffer` is a memory map or bytes, and `name` is for messages."""

    def __init__(self, buffer, name):
        self.buffer, self.name = memoryview(buffer), str(name)
        self.page_count, extra = divmod(max(len(self.buffer) - FOOTER_BYTES, 0), PAGE_BYTES + 8)
        if extra or not self.page_count:
            self.fail("it is cut short")
        self.data, self.is_checked = self.buffer, np.zeros(self.page_count, np.uint8)
        footer = bytes(self.buffer[len(self.buffer) - FOOTER_BYTES:])
        magic, version, start, size = _FOOTER.unpack_from(footer)
        if magic != _MAGIC or checksum(footer[:_FOOTER.size], 0) != footer[_FOOTER.size:]:
            self.fail("its footer is altered")
        if version > VERSION:
            raise InputError(f"{name} was written by a later whoosh-lattice; upgrade to open it")
        try:
            self.sections = {"": (0, self.page_count * PAGE_BYTES)}
            directory = json.loads(bytes(self.read("", start, size)))
            self.sections |= {key: (int(first), int(length)) for key, (first, length) in directory["sections"].items()}
            self.meta = directory["meta"]
            if not all(0 <= first <= first + length <= self.size("") for first, length in self.sections.values()):
                raise ValueError
        except DamagedIndex:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            self.fail("its directory cannot be read")

    def __contains__(self, name):
        return name in self.sections

    def size(self, name):
        return self.section(name).size

    def read(self, name, start=0, size=None):
        cdef Section section = self.section(name)
        size = section.size - start if size is None else size
        if not 0 <= start <= start + size <= section.size:
            self.fail("an offset lies outside its section")
        self.get(section, start, size)
        return self.buffer[section.start + start:section.start + start + size]

    def verify(self, int64_t start=0, int64_t size=-1):
        """Checks every page that has not been checked yet; or only those of `size` bytes from `start` on."""
        cdef Section whole = Section(0, self.page_count * PAGE_BYTES)
        size = whole.size - start if size < 0 else min(size, whole.size - start)
        with nogil:
            self.get(whole, start, size)

    cdef Section section(self, str name) except *:
        if name not in self.sections:
            self.fail(f"it lacks the section {name!r}")
        start, size = self.sections[name]
        return Section(start, size)

    cdef const uint8_t* get(self, Section section, int64_t start, int64_t size) except NULL nogil:
        """Returns the address of a range of a section, once its bounds and its checksums are known to be good."""
        cdef const uint8_t* data = &self.data[0]
        cdef int64_t page
        if start < 0 or size < 0 or start > section.size or size > section.size - start:
            self.fail("an offset lies outside its section")
        start += section.start
        for page in range(start // PAGE_BYTES, (start + size + PAGE_BYTES - 1) // PAGE_BYTES):
            if not self.is_checked[page]:
                if xxh64(data + page * PAGE_BYTES, PAGE_BYTES, page) != load(
                    data + self.page_count * PAGE_BYTES + 8 * page
                ):
                    self.fail("a checksum does not match")
                self.is_checked[page] = True
        return data + start

    cdef int fail(self, str problem) except -1 with gil:
        cure = "restore it from a backup, or run `whoosh-lattice check --repair` and index again"
        raise DamagedIndex(f"{self.name} is damaged: {problem}; {cure}")
