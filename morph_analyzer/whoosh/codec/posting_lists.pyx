"""Reads a term's postings straight from the bytes that Whoosh's default codec stored.

A list is a mark and then blocks: a size, a pickled summary, and a pickle of steps between documents, weights and
values. Unpickling would make several objects for each posting, and take three quarters of a query's time. The layout is
so regular that it is enough to walk the opcodes and pick out the numbers and the strings.
"""

cimport cython
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from morph_analyzer.search.postings.occurrences cimport Occurrences
from morph_analyzer.whoosh.codec.opcodes cimport (
    BINBYTES, BINFLOAT, BINGET, BININT, BININT1, BININT2, BINPUT, BINUNICODE, FRAME, GLOBAL, LONG_BINPUT, MARK, MEMOIZE,
    NONE, PROTO, REDUCE, SHORT_BINBYTES, STOP, TUPLE, TUPLE1, TUPLE2, TUPLE3
)

import zlib

from morph_analyzer.errors import InputError
from morph_analyzer.search.postings import terms

cdef enum:
    HEADER_BYTES = 4
    SUMMARY_NUMBERS = 5
    COMPRESSION_NUMBER = 2

cdef bytes BORROWED = terms.BORROWED
cdef bytes ENCODE = b"_codecs\nencode\n"


class UnusualLayout(Exception):
    """The list is damaged, or was written in a way that only Whoosh's own matcher can read."""


@cython.final
cdef class ListReader:
    cdef Occurrences found
    cdef list weights
    cdef const uint8_t* at
    cdef const uint8_t* end
    cdef bytearray numbers, scratch
    cdef Py_ssize_t number_count, value_count, last_size
    cdef int64_t document

    def __init__(self, Occurrences found not None, list weights):
        self.found, self.weights = found, weights
        self.numbers, self.scratch = bytearray(1024), bytearray()

    cdef int read(self, bytes stored, int64_t offset) except -1:
        cdef const uint8_t* start = stored
        cdef Py_ssize_t position = HEADER_BYTES, weight_count
        cdef int64_t size = 0
        cdef bytes body
        while size >= 0:
            self.at, self.end = start + position, start + len(stored)
            size = <int>self._take_number(4, True)
            self.end = self.at + min(size if size >= 0 else -size, self.end - self.at)
            position = self.end - start
            self._walk(False)
            if self.number_count != SUMMARY_NUMBERS:
                raise UnusualLayout
            if self._number(COMPRESSION_NUMBER):
                body = zlib.decompress(self.at[:self.end - self.at])
                self.at = body
                self.end = self.at + len(body)
            self.document = offset
            weight_count = len(self.weights) if self.weights is not None else 0
            self._walk(True)
            if self.value_count == 1 and self.last_size == 1:
                # The others refer back to that value, which is the one for borrowed occurrences.
                while self.value_count < self.number_count:
                    self._add_value(BORROWED, 1)
            if self.value_count != self.number_count:
                raise UnusualLayout
            if self.weights is not None and len(self.weights) - weight_count < self.value_count:
                # Equal weights are stored once, and not at all if they are 1.
                self.weights[weight_count:] = (self.weights[weight_count:] or [1.0]) * self.value_count
        return 0

    cdef int _walk(self, bint is_body) except -1:
        """Goes through one pickle. Keeps its whole numbers, and takes each string for the value of the next."""
        cdef uint8_t opcode = 0
        cdef Py_ssize_t size, text_count = 0
        cdef uint64_t bits
        cdef double weight
        self.number_count = self.value_count = 0
        while opcode != STOP:
            opcode = self._take(1)[0]
            if opcode in (BININT1, BININT2, BININT):
                self._keep(self._take_number(1 if opcode == BININT1 else 2 if opcode == BININT2 else 4, False))
            elif opcode in (SHORT_BINBYTES, BINBYTES):
                size = self._take_number(1 if opcode == SHORT_BINBYTES else 4, False)
                self._add_value(self._take(size), size)
            elif opcode == BINUNICODE:
                # Protocol 2 writes bytes as encode(text, "latin1"), and spells out the second argument only once.
                size = self._take_number(4, False)
                text_count += 1
                if text_count == 2:
                    self._take(size)
                else:
                    self._add_text(self._take(size), size)
            elif opcode == BINFLOAT:
                bits = self._take_number(8, True)
                if is_body and self.weights is not None:
                    memcpy(&weight, &bits, 8)
                    self.weights.append(weight)
            elif opcode in (BINGET, BINPUT, PROTO):
                self._take(1)
            elif opcode == LONG_BINPUT:
                self._take(4)
            elif opcode == FRAME:
                self._take(8)
            elif opcode == GLOBAL:
                if self._take(len(ENCODE))[:len(ENCODE)] != ENCODE:
                    raise UnusualLayout
            elif opcode not in (MARK, MEMOIZE, NONE, REDUCE, TUPLE, TUPLE1, TUPLE2, TUPLE3, STOP):
                raise UnusualLayout
        return 0

    cdef inline const uint8_t* _take(self, Py_ssize_t size) except NULL:
        if size < 0 or self.end - self.at < size:
            raise UnusualLayout
        self.at += size
        return self.at - size

    cdef inline uint64_t _take_number(self, int width, bint big_endian) except? 0:
        cdef const uint8_t* digits = self._take(width)
        cdef uint64_t number = 0
        cdef int place
        for place in range(width):
            number = number << 8 | digits[place if big_endian else width - 1 - place]
        return number

    cdef inline int _keep(self, int64_t number) except -1:
        if 8 * self.number_count == len(self.numbers):
            PyByteArray_Resize(self.numbers, 2 * len(self.numbers))
        (<int64_t*>PyByteArray_AS_STRING(self.numbers))[self.number_count] = number
        self.number_count += 1
        return 0

    cdef inline int64_t _number(self, Py_ssize_t index) noexcept:
        return (<int64_t*>PyByteArray_AS_STRING(self.numbers))[index]

    cdef int _add_text(self, const uint8_t* text, Py_ssize_t size) except -1:
        """From UTF-8 back to Latin-1."""
        if size > len(self.scratch):
            PyByteArray_Resize(self.scratch, 2 * size)
        cdef uint8_t* value = <uint8_t*>PyByteArray_AS_STRING(self.scratch)
        cdef Py_ssize_t read = 0, written = 0
        cdef bint is_pair
        while read < size:
            is_pair = text[read] >= 0x80 and read + 1 < size
            value[written] = <uint8_t>(text[read] << 6) | text[read + 1] & 0x3F if is_pair else text[read]
            read += 1 + is_pair
            written += 1
        return self._add_value(value, written)

    cdef inline int _add_value(self, const uint8_t* value, Py_ssize_t size) except -1:
        if self.value_count == self.number_count:
            raise UnusualLayout
        self.document += self._number(self.value_count)
        self.value_count += 1
        self.last_size = size
        return self.found.add_posting(self.document, value, size)


def read_list(bytes stored, int64_t offset, Occurrences found not None, list weights=None):
    """Appends the postings, with `offset` added to their documents; or, if it returns false, changes nothing."""
    cdef Py_ssize_t size = found.size, weight_count = len(weights or ())
    try:
        ListReader(found, weights).read(stored, offset)
    except zlib.error:
        raise InputError("the index is damaged: a block of postings cannot be unpacked; build it again") from None
    except UnusualLayout:
        found.size = size
        if weights:
            del weights[weight_count:]
        return False
    return True
