from libc.stdint cimport int32_t, uint8_t

from morph_analyzer.text.folding cimport FoldedText


# The white space before a unit. Stored format.
cpdef enum:
    NO_GAP = 0
    SPACE_GAP = 1
    LINE_GAP = 2


cdef class Units:
    cdef readonly FoldedText text
    cdef readonly int count
    # Where each unit lies in the folded text.
    cdef readonly int32_t[::1] starts
    cdef readonly int32_t[::1] ends
    cdef readonly uint8_t[::1] gaps
    # For each folded character that is not white space, its unit.
    cdef readonly int32_t[::1] positions

    cdef void cut(self) noexcept
