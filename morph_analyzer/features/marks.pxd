# Marks say, for each position of a chunk, whether a word boundary is known to be there. They have the values of `cuts`.

from libc.stdint cimport uint8_t

from morph_analyzer.features.chunk cimport MAY_CUT, MUST_CUT, NEVER_CUT, Chunk


cdef inline void impose_marks(Chunk chunk, const uint8_t* marks) noexcept nogil:
    """Makes the segmenter obey the marks, wherever it had a choice."""
    cdef int at
    for at in range(1, chunk.length):
        if chunk.cuts[at] == MAY_CUT:
            chunk.cuts[at] = marks[at]


cdef inline bint breaks_marks(const uint8_t* marks, int start, int end) noexcept nogil:
    """Whether a word with this span would end where there is no boundary, or cross one."""
    cdef int at
    for at in range(start + 1, end):
        if marks[at] == MUST_CUT:
            return True
    return marks[start] == NEVER_CUT or marks[end] == NEVER_CUT
