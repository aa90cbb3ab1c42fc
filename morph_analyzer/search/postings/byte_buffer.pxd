"""Memory that grows without the GIL."""

from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport realloc
from libc.string cimport memcpy, memset


# Bytes that grow as they are written. Its owner frees `data`.
cdef struct Buffer:
    uint8_t* data
    Py_ssize_t size
    Py_ssize_t capacity


cdef inline uint8_t* room_for(Buffer* buffer, Py_ssize_t extra) except NULL nogil:
    """Returns the address of the buffer's end, after which that many bytes may be written."""
    cdef Py_ssize_t capacity = (buffer.size + extra) * 3 // 2 + 64
    cdef void* data
    if buffer.size + extra >= buffer.capacity:
        data = realloc(buffer.data, capacity)
        if data == NULL:
            with gil:
                raise MemoryError
        buffer.data, buffer.capacity = <uint8_t*>data, capacity
    return buffer.data + buffer.size


cdef inline int put_bytes(Buffer* buffer, const void* data, Py_ssize_t size) except -1 nogil:
    cdef uint8_t* at = room_for(buffer, size)
    if size:
        memcpy(at, data, size)
    buffer.size += size
    return 0


cdef inline uint32_t* cell_at(Buffer* buffer, Py_ssize_t number) except NULL nogil:
    """Treats the buffer as an endless array of numbers that are 0 until they are set."""
    cdef Py_ssize_t missing = (number + 1) * <Py_ssize_t>sizeof(uint32_t) - buffer.size
    if missing > 0:
        memset(room_for(buffer, missing), 0, missing)
        buffer.size += missing
    return <uint32_t*>buffer.data + number
