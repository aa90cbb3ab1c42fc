from libc.stdint cimport int32_t, int64_t, uint8_t

from morph_analyzer.generators.spans cimport Spans


cdef struct Candidate:
    int64_t score  # of the best analysis from the chunk's start that ends with it
    int32_t start
    int32_t word
    int32_t entry
    int32_t tag  # NO_TAG for a word that is not finished yet


cdef class Shortlists:
    # For each position, the best candidates that reach it, best first.
    cdef Candidate[:, ::1] candidates
    cdef int32_t[::1] sizes
    cdef uint8_t[::1] _leads_on

    cdef void clear(self, int length) noexcept nogil
    cdef int add_words(self, int length, Spans spans) except -1 nogil


cdef inline void offer(Shortlists shortlists, int end, Candidate candidate) noexcept nogil:
    """Keeps the candidate if it is among the best. Of equals, the earlier wins."""
    cdef Candidate* kept = &shortlists.candidates[end, 0]
    cdef int place = shortlists.sizes[end]
    if place < shortlists.candidates.shape[1]:
        shortlists.sizes[end] += 1
    elif candidate.score > kept[place - 1].score:
        place -= 1
    else:
        return
    while place > 0 and kept[place - 1].score < candidate.score:
        kept[place] = kept[place - 1]
        place -= 1
    kept[place] = candidate
