from libc.stdint cimport int32_t, int64_t, uint8_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.spans cimport Spans


cdef struct Detour:
    int64_t loss  # how far it scores below the best segmentation
    int32_t parent  # the segmentation that it branches from
    int32_t position  # the first character whose label differs from the parent's


cdef class Segmenter:
    cdef int alpha
    cdef int64_t margin
    # One row for each segmentation found, best first: 1 where a word begins, and at the chunk's end.
    cdef readonly uint8_t[:, ::1] labels
    cdef readonly int found
    # By position and the label before it: how much better B is than I, each with its best continuation.
    cdef int32_t[::1] _leads
    cdef Detour[::1] _detours
    cdef int _detour_count

    cdef void find_best(self, Chunk chunk) noexcept nogil
    cdef int add_words(self, Chunk chunk, Spans spans) except -1 nogil
    cdef void _follow(self, int row, int start, int length) noexcept nogil
    cdef void _offer_detours(self, Chunk chunk, int row, int start, int64_t loss) noexcept nogil
