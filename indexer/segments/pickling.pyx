"""A growing buffer that takes numbers, raw or as the opcodes of a pickle.

Whoosh pickles each block of postings. Most terms have a single posting, over whose objects the pickle module would
take longer than the analysis took, and whose size it would double with headers.
"""

cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memcpy

from morph_analyzer.whoosh.codec.opcodes cimport (
    BINBYTES, BINFLOAT, BININT, BININT1, BININT2, MARK, SHORT_BINBYTES, TUPLE, TUPLE1
)

import numpy as np

from morph_analyzer.buffers import grown


@cython.final
cdef class Buffer:
    def __init__(self):
        self.data = np.zeros(256, np.uint8)

    cdef int put(self, const void* source, Py_ssize_t count) except -1:
        if self.size + count >= self.data.shape[0]:
            self.data = grown(self.data, self.size + count + 1)
        memcpy(&self.data[self.size], source, count)
        self.size += count
        return 0

    cdef int put_byte(self, uint8_t byte) except -1:
        return self.put(&byte, 1)

    cdef int put_unsigned(self, uint64_t number, int width, bint big_endian=True) except -1:
        cdef uint8_t[8] digits
        cdef int place
        for place in range(width):
            digits[width - 1 - place if big_endian else place] = number >> 8 * place & 0xFF
        return self.put(digits, width)

    cdef int put_float(self, float number) except -1:
        cdef uint32_t bits
        memcpy(&bits, &number, 4)
        return self.put_unsigned(bits, 4)

    cdef int move_from(self, Buffer other) except -1:
        self.put(&other.data[0], other.size)
        other.size = 0
        return 0

    cdef bytes take(self):
        cdef bytes content = (<const char*>&self.data[0])[:self.size]
        self.size = 0
        return content

    cdef int pickle_int(self, int32_t number) except -1:
        """Appends a non-negative integer, with the shortest pickle opcode that holds it."""
        self.put_byte(BININT1 if number <= 0xFF else BININT2 if number <= 0xFFFF else BININT)
        return self.put_unsigned(number, 1 if number <= 0xFF else 2 if number <= 0xFFFF else 4, False)

    cdef int pickle_float(self, double number) except -1:
        cdef uint64_t bits
        memcpy(&bits, &number, 8)
        self.put_byte(BINFLOAT)
        return self.put_unsigned(bits, 8)

    cdef int start_bytes(self, int64_t count) except -1:
        self.put_byte(SHORT_BINBYTES if count <= 0xFF else BINBYTES)
        return self.put_unsigned(count, 1 if count <= 0xFF else 4, False)

    cdef int start_tuple(self, Py_ssize_t count) except -1:
        return self.put_byte(MARK) if count > 1 else 0

    cdef int end_tuple(self, Py_ssize_t count) except -1:
        return self.put_byte(TUPLE if count > 1 else TUPLE1)
