from libc.stdint cimport int64_t, uint8_t, uint64_t

from morph_analyzer.search.postings.posting_values cimport Occurrence


cdef class Occurrences:
    cdef Occurrence* items
    cdef Py_ssize_t size, capacity
    cdef int longest_span
    # A Bloom filter of the places where an item starts, and the size that the list had when the filter was made.
    cdef uint8_t* bloom_filter
    cdef int filter_shift
    cdef Py_ssize_t filtered_size

    cdef int _grow(self) except -1
    cdef inline int _add(self, Occurrence new) except -1
    cdef inline Py_ssize_t _seek(self, int64_t place, Py_ssize_t low) noexcept
    cdef int _make_filter(self) except -1
    cdef inline uint64_t _bit_of(self, int64_t place) noexcept
    cdef inline bint _may_start_at(self, int64_t place) noexcept
    cdef int add_posting(self, int64_t document, const uint8_t* at, Py_ssize_t size) except -1
    cdef list _rows(self, Py_ssize_t first, Py_ssize_t end)
