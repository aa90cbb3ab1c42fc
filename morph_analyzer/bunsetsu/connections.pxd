from libc.stdint cimport uint32_t


cpdef enum:
    # Reserved trait values: for the start or end of a bunsetsu, and for a noun found as a run of one script.
    BOUNDARY = 0
    RUN = 1


cdef class Connections:
    cdef const uint32_t[::1] slots

    cdef bint allows(self, const uint32_t* before, const uint32_t* after) noexcept nogil
    cdef bint lists(self, const uint32_t* traits) noexcept nogil
    cdef int _verdict(self, uint32_t key) noexcept nogil
