from libc.stdint cimport int32_t

from morph_analyzer.search.postings.units cimport Units


# One row of `sentence_offsets`.
cdef struct Sentence:
    int32_t start
    int32_t end
    int32_t unit


# A range of units, or of characters.
cdef struct Span:
    int start
    int end


cdef class DividedText:
    cdef readonly object text
    cdef object offsets
    cdef Py_buffer view
    # There are `count` sentences, and one more row for the end of the text.
    cdef const Sentence* sentences
    cdef int count

    cdef str slice(self, int start, int end)
    cdef int sentence_of(self, int position, bint in_units, int low) noexcept
    cdef int locate(self, Span* spans, Py_ssize_t count) except -1
