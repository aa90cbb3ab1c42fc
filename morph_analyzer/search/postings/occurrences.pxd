from libc.stdint cimport int64_t, uint8_t, uint64_t

from morph_analyzer.search.postings.posting_values cimport Occurrence


cdef enum:
    DOCUMENT_SHIFT = 32
    MOST_DOCUMENTS = 1 << 30
    # From this size on, work on a list releases the GIL. For less, getting it back would take longer than the work.
    LONG_LIST = 30000


cpdef enum:
    # No document is this long, so a window that reaches so far each way holds the whole of one.
    ANYWHERE = 1 << 29


# What one document has of a list. `typed` is the part of `total` that is in the typed spelling.
cdef struct Tally:
    int64_t document
    double total
    double typed
    double peak


cdef class Occurrences:
    cdef Occurrence* items
    cdef Py_ssize_t size, capacity
    # No item is longer.
    cdef readonly int longest_span
    # A Bloom filter of the places where an item starts. It is made once the list has been joined to a few times.
    cdef uint8_t* bloom_filter
    cdef int filter_shift
    cdef Py_ssize_t lookups

    cdef int reserve(self, Py_ssize_t extra) except -1 nogil
    cdef int add(self, Occurrence new) except -1 nogil
    cdef int64_t document_from(self, int64_t document, Py_ssize_t* cursor) noexcept nogil
    cdef inline int _add(self, Occurrence new) except -1 nogil
    cdef inline Py_ssize_t _seek(self, int64_t place, Py_ssize_t low) noexcept nogil
    cdef int _make_filter(self) except -1
    cdef inline uint64_t _bit_of(self, int64_t place) noexcept nogil
    cdef inline bint _may_start_at(self, int64_t place) noexcept nogil
    cdef int _join(self, Occurrences first, Occurrences second, int kinds, int* gaps, bint uses_filter) except -1 nogil
    cdef int add_posting(self, int64_t document, const uint8_t* at, Py_ssize_t size) except -1
    cdef list _rows(self, Py_ssize_t first, Py_ssize_t end)


cdef double probability_of(const Occurrence* occurrence, double power) noexcept nogil
cdef Py_ssize_t tally_document(Occurrences found, Py_ssize_t at, double power, Tally* tally) noexcept nogil
