from libc.stdint cimport int64_t, uint8_t

from morph_analyzer.whoosh.postings.posting_values cimport Occurrence


cdef class Occurrences:
    cdef Occurrence* items
    cdef Py_ssize_t size, capacity
    cdef int longest_span

    cdef int _grow(self) except -1
    cdef inline int _add(self, Occurrence new) except -1
    cdef inline Py_ssize_t _seek(self, int64_t place, Py_ssize_t low) noexcept
    cdef int add_posting(self, int64_t document, const uint8_t* at, Py_ssize_t size) except -1
    cdef list _rows(self, Py_ssize_t first, Py_ssize_t end)
