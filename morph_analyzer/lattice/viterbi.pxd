from libc.stdint cimport int32_t, int64_t

from morph_analyzer.features.weights cimport Weights
from morph_analyzer.lattice.lattice cimport Lattice


cdef class Viterbi:
    # The best path's edges, in order.
    cdef int32_t[::1] path
    cdef int path_length
    # For each edge, the best path from the chunk's start through it: its score, and its last edge but one.
    cdef int64_t[::1] scores
    cdef int32_t[::1] previous

    cdef int search(self, Lattice lattice, Weights weights) except -1 nogil
