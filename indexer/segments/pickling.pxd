cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t


@cython.final
cdef class Buffer:
    cdef uint8_t[::1] data
    cdef Py_ssize_t size

    cdef int put(self, const void* source, Py_ssize_t count) except -1
    cdef int put_byte(self, uint8_t byte) except -1
    cdef int put_unsigned(self, uint64_t number, int width, bint big_endian=*) except -1
    cdef int put_float(self, float number) except -1
    cdef int move_from(self, Buffer other) except -1
    cdef bytes take(self)

    cdef int pickle_int(self, int32_t number) except -1
    cdef int pickle_float(self, double number) except -1
    cdef int start_bytes(self, int64_t count) except -1
    cdef int start_tuple(self, Py_ssize_t count) except -1
    cdef int end_tuple(self, Py_ssize_t count) except -1
