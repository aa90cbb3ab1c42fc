from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from morph_analyzer.search.postings.byte_buffer cimport Buffer


cdef struct Slot:
    uint32_t digest
    int32_t number  # plus one, so that an empty slot holds 0


cdef class Numbering:
    cdef readonly int32_t count
    # The strings one after another; where each starts, and where the last one ends.
    cdef Buffer texts, starts
    # A hash table with linear probing.
    cdef Slot* slots
    cdef uint32_t mask

    cdef int32_t number_of(self, const uint8_t* text, Py_ssize_t size) except -1 nogil
    cdef int _resize(self, size_t size) except -1 nogil


cdef inline const uint8_t* text_of(Numbering numbering, int32_t number) noexcept nogil:
    return numbering.texts.data + (<int64_t*>numbering.starts.data)[number]


cdef inline Py_ssize_t size_of(Numbering numbering, int32_t number) noexcept nogil:
    return (<int64_t*>numbering.starts.data)[number + 1] - (<int64_t*>numbering.starts.data)[number]
