from morph_analyzer.text.folding cimport FoldedText


cdef enum:
    MAX_CHUNK = 1024

cdef int chunk_start(FoldedText text, int position) noexcept nogil
cdef int chunk_end(FoldedText text, int start, bint at_full_stops) noexcept nogil
