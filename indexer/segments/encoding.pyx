"""Postings to the bytes that Whoosh's W3 codec reads.

A term's record holds its key and statistics, and then either its few postings or the place of its list. A list is a
mark and then blocks, each a size, a pickled summary and the pickled postings.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from indexer.segments.pickling cimport Buffer
from morph_analyzer.whoosh.codec.opcodes cimport MARK, NONE, STOP, TUPLE, TUPLE3

import zlib

import numpy as np
from whoosh.codec.whoosh3 import WHOOSH3_HEADER_MAGIC

from indexer.segments import postings as shapes


cdef enum:
    MOST_INLINED = 4
    # On a smaller block, zlib would spend much time and save little.
    COMPRESSED_FROM_BYTES = 200
    COMPRESSION = 1


cdef struct Statistics:
    double total_weight
    float lightest
    float heaviest
    uint8_t shortest
    uint8_t longest


@cython.final
cdef class Encoder:
    cdef const int32_t[::1] documents
    cdef const float[::1] weights
    cdef const uint8_t[::1] values, length_codes
    cdef const int64_t[::1] value_starts, value_ends
    cdef int value_size  # negative if it varies
    cdef Py_ssize_t block_postings
    cdef bytes list_mark
    cdef Buffer lists, records, summary, body

    def __init__(self, postings, length_codes, int value_size):
        _, _, self.documents, self.weights, self.values, self.value_starts, self.value_ends = postings
        self.length_codes, self.value_size = length_codes, value_size
        self.block_postings, self.list_mark = shapes.BLOCK_POSTINGS, WHOOSH3_HEADER_MAGIC
        self.lists, self.records, self.summary, self.body = Buffer(), Buffer(), Buffer(), Buffer()

    cdef int add_term(self, bytes key, Py_ssize_t start, Py_ssize_t end) except -1:
        """Encodes one term. Returns True if its postings went into a list, False if inlined in its record."""
        cdef bint is_inlined = end - start <= MOST_INLINED and self.value_size < 0
        cdef Py_ssize_t offset = self.lists.size, first = start
        cdef Statistics statistics = self._statistics(start, end)
        if is_inlined:
            self._pickle_postings(start, end, statistics, True)
        else:
            self.lists.put(<const char*>self.list_mark, len(self.list_mark))
            while first < end:
                self._add_block(first, min(first + self.block_postings, end), first + self.block_postings >= end)
                first += self.block_postings
            self.body.put_unsigned(offset, 8)
            self.body.put_unsigned(self.lists.size - offset, 4)

        self.summary.put_byte(is_inlined)
        self.summary.put_float(statistics.total_weight)
        self.summary.put_unsigned(end - start, 4)
        self.summary.put_byte(statistics.shortest)
        self.summary.put_byte(statistics.longest)
        self.summary.put_float(statistics.heaviest)
        self.summary.put_unsigned(self.documents[start], 4)
        self.summary.put_unsigned(self.documents[end - 1], 4)

        self.records.put_unsigned(len(key), 4)
        self.records.put_unsigned(self.summary.size + self.body.size, 4)
        self.records.put(<const char*>key, len(key))
        self.records.move_from(self.summary)
        self.records.move_from(self.body)
        return not is_inlined

    cdef Statistics _statistics(self, Py_ssize_t start, Py_ssize_t end) noexcept:
        cdef Statistics found = Statistics(0, self.weights[start], self.weights[start], 0xFF, 0)
        cdef Py_ssize_t number
        cdef float weight
        cdef uint8_t length
        for number in range(start, end):
            weight, length = self.weights[number], self.length_codes[self.documents[number]]
            found.total_weight += weight
            found.lightest, found.heaviest = min(found.lightest, weight), max(found.heaviest, weight)
            found.shortest, found.longest = min(found.shortest, length), max(found.longest, length)
        return found

    cdef int _add_block(self, Py_ssize_t start, Py_ssize_t end, bint is_last) except -1:
        cdef Statistics statistics = self._statistics(start, end)
        self._pickle_postings(start, end, statistics, False)
        cdef int level = COMPRESSION if self.body.size >= COMPRESSED_FROM_BYTES else 0
        cdef bytes packed
        if level:
            packed = zlib.compress(self.body.take(), level)
            self.body.put(<const char*>packed, len(packed))

        self.summary.put_byte(MARK)
        self.summary.pickle_int(end - start)
        self.summary.pickle_int(self.documents[end - 1])
        self.summary.pickle_float(statistics.heaviest)
        self.summary.pickle_int(level)
        self.summary.pickle_int(statistics.shortest)
        self.summary.pickle_int(statistics.longest)
        self.summary.put_byte(TUPLE)
        self.summary.put_byte(STOP)

        self.lists.put_unsigned((self.summary.size + self.body.size) * (-1 if is_last else 1), 4)
        self.lists.move_from(self.summary)
        return self.lists.move_from(self.body)

    cdef int _pickle_postings(self, Py_ssize_t start, Py_ssize_t end, Statistics statistics, bint is_inlined) except -1:
        """Pickles postings. A block delta-encodes its document numbers and may share one weight; a record does not."""
        cdef Buffer body = self.body
        cdef Py_ssize_t number, count = end - start
        cdef int32_t previous = 0

        body.start_tuple(count)
        for number in range(start, end):
            body.pickle_int(self.documents[number] - previous)
            previous = 0 if is_inlined else self.documents[number]
        body.end_tuple(count)

        if statistics.lightest == statistics.heaviest == 1:
            body.put_byte(NONE)
        elif statistics.lightest == statistics.heaviest and not is_inlined:
            body.pickle_float(statistics.heaviest)
        else:
            body.start_tuple(count)
            for number in range(start, end):
                body.pickle_float(self.weights[number])
            body.end_tuple(count)

        self._pickle_values(start, end)
        body.put_byte(TUPLE3)
        return body.put_byte(STOP)

    cdef int _pickle_values(self, Py_ssize_t start, Py_ssize_t end) except -1:
        """Pickles the postings' values: as a tuple, or as one string of bytes if they have a fixed size."""
        cdef Py_ssize_t number
        cdef int64_t size
        if self.value_size == 0:
            return self.body.put_byte(NONE)
        if self.value_size < 0:
            self.body.start_tuple(end - start)
        else:
            self.body.start_bytes((end - start) * self.value_size)
        for number in range(start, end):
            size = self.value_ends[number] - self.value_starts[number]
            if self.value_size < 0:
                self.body.start_bytes(size)
            self.body.put(&self.values[self.value_starts[number]], size)
        return self.body.end_tuple(end - start) if self.value_size < 0 else 0


def encode(postings, bytes key_prefix, length_codes, value_size):
    """Encodes a field's postings. `length_codes` are Whoosh's one-byte lengths; `value_size` is None if it varies."""
    cdef Encoder encoder = Encoder(postings, length_codes, -1 if value_size is None else value_size)
    cdef const int64_t[::1] counts = postings.counts
    cdef int64_t[::1] record_starts = np.empty(len(counts), np.int64), offset_places = np.empty(len(counts), np.int64)
    cdef uint32_t[::1] hashes = np.empty(len(counts), np.uint32)
    cdef Py_ssize_t number, start = 0, list_count = 0
    crc32 = zlib.crc32
    for number, term in enumerate(postings.terms):
        key = key_prefix + term
        record_starts[number], hashes[number] = encoder.records.size, crc32(key)
        if encoder.add_term(key, start, start + counts[number]):
            offset_places[list_count] = encoder.records.size - 12
            list_count += 1
        start += counts[number]
    lists, records = encoder.lists.take(), encoder.records.take()
    return shapes.Encoded(lists, records, record_starts.base, hashes.base, offset_places.base[:list_count])
