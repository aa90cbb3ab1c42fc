from libc.stdint cimport int32_t, uint8_t


cdef class RowPacker:
    cdef readonly int size
    cdef uint8_t[::1] _taken
    cdef int[32] _cursors

    cdef int place(self, const int32_t[::1] columns, int first, int count) except? -1
