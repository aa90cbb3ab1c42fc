"""Adds occurrences up into the rows of a sparse matrix."""

cimport cython
from libc.math cimport pow, sqrt

import numpy as np

from morph_analyzer.buffers import grown

OCCURRENCE = np.dtype([("probability", "f8"), ("wanted", "f8"), ("term", "i8")])


@cython.final
cdef class Rows:
    """Builds a CSR matrix with a row per text. It also counts the word pairs that span two of a text's chunks."""

    def __init__(self, Terms terms not None, counting, double theta):
        self.terms, self.theta = terms, theta
        self.floor, self.power = counting.floor, counting.power
        self.has_words, self.has_pairs = counting.ngram_range[0] == 1, counting.ngram_range[1] == 2
        self._values = np.zeros(1024)
        self._columns = np.zeros(1024, np.int32)
        self._row_ends = [0]
        self._cell_of = np.zeros(1024, np.int64)
        self._last_words = np.zeros(64, OCCURRENCE)

    def arrays(self):
        """The values, columns and row boundaries, as SciPy's CSR format has them."""
        return self._values.base[:self._size], self._columns.base[:self._size], np.array(self._row_ends)

    cdef int add_word(self, Occurrence word) except -1 nogil:
        if self.has_words and word.wanted >= self.floor and word.wanted > 0:
            self._count(word.term, word.wanted)
        return 0

    cdef int open_part(self, Occurrence word) except -1 nogil:
        """Pairs a word that may be the first of its part with those that may end the text before it."""
        cdef int number
        cdef Occurrence left
        cdef double either_wanted
        for number in range(self._last_count):
            left = self._last_words[number]
            either_wanted = left.wanted * word.probability + (left.probability - left.wanted) * word.wanted
            self.add_pair(left.term, word.term, either_wanted)
        return 0

    cdef int close_part(self, Occurrence word) except -1 nogil:
        """Notes a word that may be the last of its part."""
        cdef int number = self._last_count + self._next_count
        if number == self._last_words.shape[0]:
            with gil:
                self._last_words = grown(self._last_words, number + 1)
        self._last_words[number] = word
        self._next_count += 1
        return 0

    cdef int add_pair(self, int left, int right, double probability) except -1 nogil:
        if probability >= self.floor and probability > 0:
            self._count(self.terms.add_pair(left, right), probability)
        return 0

    cdef void end_part(self, double all_skipped) noexcept nogil:
        """`all_skipped` is the probability that the part has no word to count, so that an earlier one is still last."""
        cdef int number, kept = 0
        cdef Occurrence word
        for number in range(self._last_count + self._next_count):
            word = self._last_words[number]
            if number < self._last_count:
                word.probability *= all_skipped
                word.wanted *= all_skipped
            if word.probability >= self.floor and word.probability > 0:
                self._last_words[kept] = word
                kept += 1
        self._last_count, self._next_count = kept, 0

    cdef int end_row(self) except -1:
        self._row_ends.append(self._size)
        self._row_start = self._size
        self._last_count = 0
        return 0

    cdef int _count(self, int term, double probability) except -1 nogil:
        if term >= self._cell_of.shape[0]:
            with gil:
                self._cell_of = grown(self._cell_of, term + 1)
        if self._cell_of[term] <= self._row_start:
            if self._size == self._values.shape[0]:
                with gil:
                    self._values = grown(self._values, self._size + 1)
                    self._columns = grown(self._columns, self._size + 1)
            self._columns[self._size] = term
            self._size += 1
            self._cell_of[term] = self._size
        probability = min(probability, 1)  # Rounding may leave a sum a hair above.
        if self.power != 1:
            probability = sqrt(probability) if self.power == 0.5 else pow(probability, self.power)
        self._values[self._cell_of[term] - 1] += probability
        return 0
