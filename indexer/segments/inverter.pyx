"""Takes one field's postings in order of document, and gives them back term by term."""

cimport cython
from libc.string cimport memcpy

import numpy as np

from indexer.segments.postings import Postings
from morph_analyzer.buffers import grown


@cython.final
cdef class Inverter:
    def __init__(self):
        self.lengths, self.numbering = [], {}
        self.terms, self.documents = np.zeros(1, np.int32), np.zeros(1, np.int32)
        self.weights, self.values = np.zeros(1, np.float32), np.zeros(1, np.uint8)
        self.value_bounds = np.zeros(1, np.int64)

    def add(self, list postings):
        """Adds the next document's postings, in the form that a Whoosh field's `index` method yields."""
        cdef int64_t length = 0, frequency
        for term, frequency, weight, value in postings:
            self.add_posting(self.number_of(term), len(self.lengths), weight, value)
            length += frequency
        self.lengths.append(length)

    cdef int32_t number_of(self, bytes term) except -1:
        number = self.numbering.get(term)
        if number is None:
            number = self.numbering[term] = len(self.numbering)
        return number

    cdef int add_posting(self, int32_t term, int32_t document, float weight, bytes value) except -1:
        cdef int64_t start = self.value_bounds[self.size], end = start + len(value)
        cdef Py_ssize_t needed = self.size + 2
        if needed > self.terms.shape[0]:
            self.terms, self.documents = grown(self.terms, needed), grown(self.documents, needed)
            self.weights, self.value_bounds = grown(self.weights, needed), grown(self.value_bounds, needed)
        if end >= self.values.shape[0]:
            self.values = grown(self.values, end + 1)
        memcpy(&self.values[start], <const char*>value, len(value))
        self.terms[self.size], self.documents[self.size], self.weights[self.size] = term, document, weight
        self.size += 1
        self.value_bounds[self.size] = end
        return 0

    def postings(self):
        """Returns all postings grouped by term. The counting sort is stable, so each term's documents stay in order."""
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
