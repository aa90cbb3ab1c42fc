from libc.stdint cimport int32_t

from morph_analyzer.features.chunk cimport Chunk


cdef struct Choice:
    int32_t entry
    int32_t tag
    int32_t score


cdef class Tagger:
    # Best first.
    cdef Choice[::1] choices

    cdef int rank(self, Chunk chunk, int start, int end, int word) noexcept nogil
