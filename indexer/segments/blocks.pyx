"""Posting lists as Whoosh stores them: a mark, then blocks of a size, a pickled summary and pickled postings.

The pickles are written here opcode by opcode. Most terms have a single posting, and the pickle module would take
longer over its objects than the analysis took, and double its size with headers.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

import zlib

import numpy as np
from whoosh.codec.whoosh3 import WHOOSH3_HEADER_MAGIC

from morph_analyzer.buffers import grown

cdef enum:
    # Opcodes, under their names in the pickle module.
    MARK = 0x28
    STOP = 0x2E
    BINBYTES = 0x42
    SHORT_BINBYTES = 0x43
    BINFLOAT = 0x47
    BININT = 0x4A
    BININT1 = 0x4B
    BININT2 = 0x4D
    NONE = 0x4E
    TUPLE = 0x74
    TUPLE1 = 0x85
    TUPLE3 = 0x87

cdef enum:
    # On a smaller block, zlib would spend much time and save little.
    COMPRESSED_FROM_BYTES = 200
    COMPRESSION = 1
    FLUSHED_FROM_BYTES = 1 << 20


@cython.final
cdef class Buffer:
    cdef uint8_t[::1] data
    cdef Py_ssize_t size

    def __init__(self):
        self.data = np.zeros(256, np.uint8)

    cdef inline int put(self, const void* source, Py_ssize_t count) except -1:
        if self.size + count >= self.data.shape[0]:
            self.data = grown(self.data, self.size + count + 1)
        memcpy(&self.data[self.size], source, count)
        self.size += count
        return 0

    cdef inline int put_byte(self, uint8_t byte) except -1:
        return self.put(&byte, 1)

    cdef inline int put_unsigned(self, uint64_t number, int width, bint big_endian) except -1:
        cdef uint8_t[8] digits
        cdef int place
        for place in range(width):
            digits[width - 1 - place if big_endian else place] = number >> 8 * place & 0xFF
        return self.put(digits, width)

    cdef inline int pickle_int(self, int32_t number) except -1:
        self.put_byte(BININT1 if number <= 0xFF else BININT2 if number <= 0xFFFF else BININT)
        return self.put_unsigned(number, 1 if number <= 0xFF else 2 if number <= 0xFFFF else 4, False)

    cdef inline int pickle_float(self, double number) except -1:
        cdef uint64_t bits
        memcpy(&bits, &number, 8)
        self.put_byte(BINFLOAT)
        return self.put_unsigned(bits, 8, True)

    cdef inline int start_bytes(self, int64_t count) except -1:
        self.put_byte(SHORT_BINBYTES if count <= 0xFF else BINBYTES)
        return self.put_unsigned(count, 1 if count <= 0xFF else 4, False)

    cdef inline int start_tuple(self, Py_ssize_t count) except -1:
        return self.put_byte(MARK) if count > 1 else 0

    cdef inline int end_tuple(self, Py_ssize_t count) except -1:
        return self.put_byte(TUPLE if count > 1 else TUPLE1)

    cdef bytes take(self):
        cdef bytes content = (<const char*>&self.data[0])[:self.size]
        self.size = 0
        return content


@cython.final
cdef class BlockWriter:
    cdef const int32_t[::1] documents
    cdef const float[::1] weights
    cdef const uint8_t[::1] values, length_codes
    cdef const int64_t[::1] value_starts, value_ends
    cdef int value_size
    cdef Buffer summary, body

    def __init__(self, postings, length_codes, int value_size):
        _, _, self.documents, self.weights, self.values, self.value_starts, self.value_ends = postings
        self.length_codes, self.value_size = length_codes, value_size
        self.summary, self.body = Buffer(), Buffer()

    cdef int write(self, Buffer output, Py_ssize_t start, Py_ssize_t end, bint is_last) except -1:
        cdef Py_ssize_t number
        cdef float lightest = self.weights[start], heaviest = lightest
        cdef uint8_t shortest = 0xFF, longest = 0, length
        for number in range(start, end):
            lightest, heaviest = min(lightest, self.weights[number]), max(heaviest, self.weights[number])
            length = self.length_codes[self.documents[number]]
            shortest, longest = min(shortest, length), max(longest, length)

        self._pickle_postings(start, end, lightest == heaviest)
        cdef int level = COMPRESSION if self.body.size >= COMPRESSED_FROM_BYTES else 0
        cdef bytes packed
        if level:
            packed = zlib.compress(self.body.take(), level)
            self.body.put(<const char*>packed, len(packed))

        self.summary.put_byte(MARK)
        self.summary.pickle_int(end - start)
        self.summary.pickle_int(self.documents[end - 1])
        self.summary.pickle_float(heaviest)
        self.summary.pickle_int(level)
        self.summary.pickle_int(shortest)
        self.summary.pickle_int(longest)
        self.summary.put_byte(TUPLE)
        self.summary.put_byte(STOP)

        output.put_unsigned((self.summary.size + self.body.size) * (-1 if is_last else 1), 4, True)
        output.put(&self.summary.data[0], self.summary.size)
        output.put(&self.body.data[0], self.body.size)
        self.summary.size = self.body.size = 0
        return 0

    cdef int _pickle_postings(self, Py_ssize_t start, Py_ssize_t end, bint weigh_the_same) except -1:
        cdef Buffer body = self.body
        cdef Py_ssize_t number, count = end - start
        cdef int64_t size

        body.start_tuple(count)
        for number in range(start, end):
            body.pickle_int(self.documents[number] - (self.documents[number - 1] if number > start else 0))
        body.end_tuple(count)

        if not weigh_the_same:
            body.start_tuple(count)
            for number in range(start, end):
                body.pickle_float(self.weights[number])
            body.end_tuple(count)
        elif self.weights[start] == 1:
            body.put_byte(NONE)
        else:
            body.pickle_float(self.weights[start])

        if self.value_size < 0:
            body.start_tuple(count)
        elif self.value_size:
            body.start_bytes(count * self.value_size)
        else:
            body.put_byte(NONE)
        for number in range(start, end if self.value_size else start):
            size = self.value_ends[number] - self.value_starts[number]
            if self.value_size < 0:
                body.start_bytes(size)
            if size:
                body.put(&self.values[self.value_starts[number]], size)
        if self.value_size < 0:
            body.end_tuple(count)

        body.put_byte(TUPLE3)
        return body.put_byte(STOP)


def write_lists(file, postings, length_codes, int value_size, Py_ssize_t block_postings):
    """Returns how many bytes each term's list took. `value_size` is negative if values differ in size."""
    cdef BlockWriter blocks = BlockWriter(postings, length_codes, value_size)
    cdef Buffer output = Buffer()
    cdef bytes mark = WHOOSH3_HEADER_MAGIC
    cdef const int64_t[::1] counts = postings.counts
    cdef int64_t[::1] sizes = np.empty(counts.shape[0], np.int64)
    cdef Py_ssize_t term, before, start, end = 0
    for term in range(counts.shape[0]):
        before = output.size
        output.put(<const char*>mark, len(mark))
        start, end = end, end + counts[term]
        while start < end:
            blocks.write(output, start, min(start + block_postings, end), start + block_postings >= end)
            start += block_postings
        sizes[term] = output.size - before
        if output.size >= FLUSHED_FROM_BYTES:
            file.write(output.take())
    file.write(output.take())
    return sizes.base
