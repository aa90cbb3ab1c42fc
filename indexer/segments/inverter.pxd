cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t


@cython.final
cdef class Inverter:
    cdef readonly list lengths
    cdef dict numbering
    cdef Py_ssize_t size
    cdef int32_t[::1] terms, documents
    cdef float[::1] weights
    cdef int64_t[::1] value_bounds
    cdef uint8_t[::1] values

    cdef int32_t number_of(self, bytes term) except -1
    cdef int add_posting(self, int32_t term, int32_t document, float weight, bytes value) except -1
