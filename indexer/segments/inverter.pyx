"""Takes one field's postings document by document, and gives them back term by term."""

cimport cython
from cpython.dict cimport PyDict_SetDefault
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy

import numpy as np

from indexer.segments.postings import Postings
from morph_analyzer.buffers import grown


@cython.final
cdef class Inverter:
    cdef readonly list lengths
    cdef dict numbering
    cdef Py_ssize_t size
    cdef int32_t[::1] terms, documents
    cdef float[::1] weights
    cdef int64_t[::1] value_bounds
    cdef uint8_t[::1] values

    def __init__(self):
        self.lengths, self.numbering = [], {}
        self.terms, self.documents = np.zeros(1, np.int32), np.zeros(1, np.int32)
        self.weights, self.values = np.zeros(1, np.float32), np.zeros(1, np.uint8)
        self.value_bounds = np.zeros(1, np.int64)

    def add(self, list postings):
        """The next document's, as a field's `index` gives them."""
        cdef Py_ssize_t needed = self.size + len(postings) + 1
        cdef int64_t length = 0, frequency, end = self.value_bounds[self.size]
        cdef float weight
        cdef bytes value
        if needed > self.terms.shape[0]:
            self.terms, self.documents = grown(self.terms, needed), grown(self.documents, needed)
            self.weights, self.value_bounds = grown(self.weights, needed), grown(self.value_bounds, needed)
        cdef object unused_number = len(self.numbering)
        for term, frequency, weight, value in postings:
            number = <object>PyDict_SetDefault(self.numbering, term, unused_number)
            if number is unused_number:
                unused_number = len(self.numbering)
            if end + len(value) >= self.values.shape[0]:
                self.values = grown(self.values, end + len(value) + 1)
            memcpy(&self.values[end], <const char*>value, len(value))
            end += len(value)
            length += frequency
            self.terms[self.size] = number
            self.documents[self.size] = len(self.lengths)
            self.weights[self.size] = weight
            self.size += 1
            self.value_bounds[self.size] = end
        self.lengths.append(length)

    def postings(self):
        """A counting sort by term, which keeps each term's documents in order."""
        cdef Py_ssize_t number
        cdef int32_t term
        terms = sorted(self.numbering)
        numbers = np.fromiter(map(self.numbering.__getitem__, terms), np.int64, len(terms))
        counts = np.bincount(self.terms.base[:self.size])[numbers]
        firsts = np.empty(len(terms), np.int64)
        firsts[numbers] = np.cumsum(counts) - counts
        cdef int64_t[::1] places = firsts, order = np.empty(self.size, np.int64)
        for number in range(self.size):
            term = self.terms[number]
            order[places[term]] = number
            places[term] += 1
        chosen, bounds = order.base, self.value_bounds.base
        documents, weights = self.documents.base[chosen], self.weights.base[chosen]
        return Postings(terms, counts, documents, weights, self.values.base, bounds[chosen], bounds[1:][chosen])
