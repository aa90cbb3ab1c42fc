from libc.stdint cimport int64_t, uint8_t


cdef struct Section:
    int64_t start
    int64_t size


cdef class SegmentFile:
    cdef const uint8_t[::1] data
    cdef object buffer
    cdef dict sections
    cdef readonly str name
    cdef readonly dict meta
    cdef int64_t page_count
    # For each page, whether its checksum has been verified.
    cdef uint8_t[::1] is_checked

    cdef Section section(self, str name) except *
    cdef const uint8_t* get(self, Section section, int64_t start, int64_t size) except NULL nogil
    cdef int fail(self, str problem) except -1 with gil
