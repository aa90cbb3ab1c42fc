"""The places of a very common unit as a bitmap, for counting how often another unit stands beside it.

A particle such as の fills a thirtieth of all text. Its bitmap is a quarter of the size of its list, and tests a
place in one step where a join must search.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from morph_analyzer.search.postings.occurrences cimport DOCUMENT_SHIFT, Occurrences

import numpy as np

cdef int64_t POSITION_MASK = 0xFFFFFFFF


@cython.final
cdef class PlaceSet:
    # Each document has one bit for each position up to its last occurrence. This is where its bits start.
    cdef int64_t[::1] starts
    cdef uint8_t[::1] bits

    def __init__(self, Occurrences found not None):
        cdef int64_t documents = (found.items[found.size - 1].place >> DOCUMENT_SHIFT) + 1 if found.size else 0, bit
        cdef Py_ssize_t number
        cdef int64_t place
        self.starts = np.zeros(documents + 1, np.int64)
        for number in range(found.size):
            place = found.items[number].place
            self.starts[(place >> DOCUMENT_SHIFT) + 1] = (place & POSITION_MASK) + 1
        self.starts = np.cumsum(self.starts.base)
        self.bits = np.zeros(self.starts[documents] // 8 + 1, np.uint8)
        for number in range(found.size):
            bit = self.starts[found.items[number].place >> DOCUMENT_SHIFT] + (found.items[number].place & POSITION_MASK)
            self.bits[bit >> 3] |= 1 << (bit & 7)

    @property
    def nbytes(self):
        return self.starts.nbytes + self.bits.nbytes

    def count_beside(self, Occurrences other not None, int distance):
        """Returns two arrays: documents, and how many of `other` have one of these places `distance` units on."""
        cdef int64_t[::1] documents = np.empty(min(other.size, len(self.starts)) + 1, np.int64)
        cdef double[::1] counts = np.empty(len(documents))
        cdef Py_ssize_t number = 0, size = 0
        cdef int64_t document, bit, count
        while number < other.size:
            document, count = other.items[number].place >> DOCUMENT_SHIFT, 0
            if document + 1 >= self.starts.shape[0]:
                break
            while number < other.size and other.items[number].place >> DOCUMENT_SHIFT == document:
                bit = self.starts[document] + (other.items[number].place & POSITION_MASK) + distance
                if self.starts[document] <= bit < self.starts[document + 1]:
                    count += self.bits[bit >> 3] >> (bit & 7) & 1
                number += 1
            documents[size], counts[size] = document, count
            size += count > 0
        return documents.base[:size], counts.base[:size]
