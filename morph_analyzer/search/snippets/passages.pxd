from morph_analyzer.search.snippets.marks cimport Marks
from morph_analyzer.search.snippets.offsets cimport DividedText, Span


# A sentence with its marks, or several sentences that one mark runs across.
cdef struct Stretch:
    Span sentences
    Span marks
    Span characters


cdef class Passage:
    cdef Stretch stretch
    cdef Span marks
    # Until a window is cut, these are the characters that it may take.
    cdef Span characters
    cdef bint is_cut
    # Its number among the passages of its stretch.
    cdef int number


cdef class Passages:
    cdef DividedText text
    cdef Marks marks
    cdef int longest
    cdef object model
    cdef dict divided

    cdef Stretch stretch_at(self, int sentence, int mark) noexcept
    cdef list of(self, Stretch stretch)
    cdef Passage following(self, Passage passage)
    cdef int length(self, Passage passage) except -1
    cdef list _windows(self, Stretch stretch)
    cdef int _cut(self, Passage window) except -1
