from libc.stdint cimport uint32_t


cpdef enum:
    # They stand for every trait: of the edge of a bunsetsu, and of a noun that script runs find.
    BOUNDARY = 0
    RUN = 1


cdef class Connections:
    cdef const uint32_t[::1] slots

    cdef bint allows(self, const uint32_t* before, const uint32_t* after) noexcept nogil
    cdef bint lists(self, const uint32_t* traits) noexcept nogil
    cdef int _verdict(self, uint32_t key) noexcept nogil
