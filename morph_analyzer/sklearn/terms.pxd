from libc.stdint cimport int32_t, int64_t, uint32_t


cdef enum:
    NO_TERM = -1


cdef class Terms:
    cdef readonly int size
    # Term t is _characters[_starts[t]:_starts[t + 1]].
    cdef uint32_t[::1] _characters
    cdef int64_t[::1] _starts
    cdef uint32_t[::1] _hashes
    cdef int32_t[::1] _slots

    cdef int add(self, const uint32_t* characters, int length) except -2 nogil
    cdef int add_pair(self, int left, int right) except -2 nogil
    cdef int add_text(self, str text) except -2
    cdef uint32_t* _reserve(self, int length) except NULL nogil
    cdef int _keep(self, int length) except -2 nogil
    cdef Py_ssize_t _slot_of(self, const uint32_t* characters, int length, uint32_t hashed) noexcept nogil
    cdef int _rehash(self) except -1 nogil
