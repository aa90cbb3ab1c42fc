from libc.stdint cimport int32_t, int64_t

from morph_analyzer.sklearn.terms cimport Terms


cdef struct Occurrence:
    double probability
    double wanted  # the part of the probability that counts: with `content_only`, that of content tags
    int64_t term


cdef class Rows:
    cdef Terms terms
    cdef readonly double theta
    cdef double floor, power
    cdef bint has_words, has_pairs
    cdef double[::1] _values
    cdef int32_t[::1] _columns
    cdef int64_t _size, _row_start
    cdef list _row_ends
    # For each term, 1 + the index of its latest cell in `_values`; 0 if it has none.
    cdef int64_t[::1] _cell_of
    # The words that may end the text so far, and after them those that may end the part being read.
    cdef Occurrence[::1] _last_words
    cdef int _last_count, _next_count

    cdef int add_word(self, Occurrence word) except -1 nogil
    cdef int open_part(self, Occurrence word) except -1 nogil
    cdef int close_part(self, Occurrence word) except -1 nogil
    cdef int add_pair(self, int left, int right, double probability) except -1 nogil
    cdef void end_part(self, double all_skipped) noexcept nogil
    cdef int end_row(self) except -1
    cdef int _count(self, int term, double probability) except -1 nogil
