"""The set of candidate words, before they have tags: W in Kaji and Kitsuregawa (2014)."""

cimport cython

from morph_analyzer.text.chunks cimport MAX_CHUNK

import numpy as np

from morph_analyzer.buffers import grown

SPAN = np.dtype([(name, "i4") for name in ("start", "end", "word", "is_narrow", "is_settled", "copies", "sibling")])


@cython.final
cdef class Spans:
    def __init__(self):
        self.spans = np.zeros(MAX_CHUNK, SPAN)
        self.starting_at = np.zeros(MAX_CHUNK, np.int32)

    cdef void clear(self, int length) noexcept nogil:
        cdef int at
        self.size = 0
        for at in range(length):
            self.starting_at[at] = NO_SPAN

    cdef int grow(self) except -1 nogil:
        with gil:
            self.spans = grown(self.spans, self.size + 1)
        return 0
