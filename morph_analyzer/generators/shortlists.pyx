"""The k best candidates at each position, for the generators that go from left to right."""

cimport cython

from morph_analyzer.generators.spans cimport SHORTLISTED, add_span
from morph_analyzer.lexicon.lexicon cimport NO_TAG
from morph_analyzer.text.chunks cimport MAX_CHUNK

import numpy as np

CANDIDATE = np.dtype([("score", "i8"), *((name, "i4") for name in ("start", "word", "entry", "tag"))])


@cython.final
cdef class Shortlists:
    def __init__(self, int kept):
        self.candidates = np.zeros((MAX_CHUNK + 1, kept), CANDIDATE)
        self.sizes = np.zeros(MAX_CHUNK + 1, np.int32)
        self._leads_on = np.zeros(MAX_CHUNK + 1, np.uint8)

    cdef void clear(self, int length) noexcept nogil:
        cdef int at
        for at in range(length + 1):
            self.sizes[at] = 0
            self._leads_on[at] = at == length

    cdef int add_words(self, int length, Spans spans) except -1 nogil:
        """Adds the tagged candidates to `spans`, except those from which no path reaches the chunk's end."""
        cdef int end, rank
        cdef Candidate candidate
        for end in reversed(range(1, length + 1)):
            for rank in range(self.sizes[end] if self._leads_on[end] else 0):
                candidate = self.candidates[end, rank]
                if candidate.tag != NO_TAG:
                    add_span(spans, candidate.start, end, candidate.word, SHORTLISTED)
                    self._leads_on[candidate.start] = True
        return 0
