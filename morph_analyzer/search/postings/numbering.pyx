"""Numbers strings of bytes, such as terms, in the order in which they are first seen. It needs no GIL."""

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp

from morph_analyzer.search.postings.byte_buffer cimport put_bytes


cdef inline uint32_t hash_of(const uint8_t* text, Py_ssize_t size) noexcept nogil:
    """FNV-1a, with the high bits folded in, since the table uses the low ones."""
    cdef uint64_t digest = 0xCBF29CE484222325ULL
    cdef Py_ssize_t at
    for at in range(size):
        digest = (digest ^ text[at]) * 0x100000001B3ULL
    return <uint32_t>(digest ^ digest >> 29)


@cython.final
cdef class Numbering:
    def __cinit__(self):
        cdef int64_t start = 0
        put_bytes(&self.starts, &start, sizeof(start))
        self._resize(64)

    def __dealloc__(self):
        free(self.texts.data)
        free(self.starts.data)
        free(self.slots)

    @property
    def nbytes(self):
        return self.texts.size + self.starts.size + (<size_t>self.mask + 1) * sizeof(Slot)

    cdef int32_t number_of(self, const uint8_t* text, Py_ssize_t size) except -1 nogil:
        cdef uint32_t digest = hash_of(text, size), at = digest & self.mask
        cdef int32_t number
        while self.slots[at].number:
            number = self.slots[at].number - 1
            if self.slots[at].digest == digest and size_of(self, number) == size:
                if not memcmp(text_of(self, number), text, size):
                    return number
            at = (at + 1) & self.mask
        put_bytes(&self.texts, text, size)
        cdef int64_t end = self.texts.size
        put_bytes(&self.starts, &end, sizeof(end))
        self.count += 1
        self.slots[at] = Slot(digest, self.count)
        if <uint32_t>self.count > self.mask // 2:
            self._resize(2 * (<size_t>self.mask + 1))
        return self.count - 1

    cdef int _resize(self, size_t size) except -1 nogil:
        cdef Slot* slots = <Slot*>calloc(size, sizeof(Slot))
        cdef size_t old, at
        if slots == NULL:
            with gil:
                raise MemoryError
        for old in range(<size_t>self.mask + 1 if self.slots != NULL else 0):
            if self.slots[old].number:
                at = self.slots[old].digest & (size - 1)
                while slots[at].number:
                    at = (at + 1) & (size - 1)
                slots[at] = self.slots[old]
        free(self.slots)
        self.slots, self.mask = slots, size - 1
        return 0
