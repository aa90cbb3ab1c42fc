"""Numbers the distinct terms of a collection without making a Python string of each."""

cimport cython
from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_AsUCS4, PyUnicode_FromKindAndData
from libc.stdint cimport uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcmp, memcpy

import numpy as np

from morph_analyzer.buffers import grown


cdef struct Spelling:
    uint64_t start  # the first two characters, which settle most comparisons without leaving the array
    const uint32_t* characters
    int32_t length
    int32_t term


@cython.final
cdef class Terms:
    """A hash table with open addressing. Threads may share one as long as none of them adds to it."""

    def __init__(self, texts=()):
        self._characters = np.zeros(1024, np.uint32)
        self._starts = np.zeros(256, np.int64)
        self._hashes = np.zeros(256, np.uint32)
        self._slots = np.full(512, NO_TERM, np.int32)
        for text in texts:
            self.add_text(text)

    def spell(self):
        return [
            PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, characters_of(self, term), length_of(self, term))
            for term in range(self.size)
        ]

    def sort(self, numbers):
        """The numbers, in the order in which Python would sort their terms."""
        cdef int32_t[::1] terms = self._checked(numbers)
        cdef unsigned char[::1] memory = np.empty((len(terms) + 1) * sizeof(Spelling), np.uint8)
        cdef Spelling* spellings = <Spelling*>&memory[0]
        cdef Py_ssize_t at
        with nogil:
            for at in range(terms.shape[0]):
                spellings[at] = spelling_of(self, terms[at])
            qsort(spellings, terms.shape[0], sizeof(Spelling), compare)
            for at in range(terms.shape[0]):
                terms[at] = spellings[at].term
        return terms.base

    def select(self, numbers):
        """A new table of these terms, in this order."""
        cdef int32_t[::1] terms = self._checked(numbers)
        cdef Terms selected = Terms()
        cdef Py_ssize_t at
        with nogil:
            for at in range(terms.shape[0]):
                selected.add(characters_of(self, terms[at]), length_of(self, terms[at]))
        return selected

    def _checked(self, numbers):
        copy = np.array(numbers, np.int32)
        if len(copy) and not 0 <= copy.min() <= copy.max() < self.size:
            raise IndexError("no such term")
        return copy

    def numbers_of(self, Terms other not None, bint add_missing):
        """This table's number for each term of `other`; -1 for one that is missing and not added."""
        cdef int32_t[::1] numbers = np.empty(other.size, np.int32)
        cdef int term
        with nogil:
            for term in range(other.size):
                if add_missing:
                    numbers[term] = self.add(characters_of(other, term), length_of(other, term))
                else:
                    numbers[term] = self._slots[
                        self._slot_of(characters_of(other, term), length_of(other, term), other._hashes[term])
                    ]
        return numbers.base

    cdef int add(self, const uint32_t* characters, int length) except -2 nogil:
        memcpy(self._reserve(length), characters, length * sizeof(uint32_t))
        return self._keep(length)

    cdef int add_pair(self, int left, int right) except -2 nogil:
        """Two terms with a space between them. No word holds one, so a pair is never mistaken for a word."""
        cdef int first = length_of(self, left), second = length_of(self, right)
        cdef uint32_t* pair = self._reserve(first + 1 + second)
        memcpy(pair, characters_of(self, left), first * sizeof(uint32_t))
        pair[first] = ord(" ")
        memcpy(pair + first + 1, characters_of(self, right), second * sizeof(uint32_t))
        return self._keep(first + 1 + second)

    cdef int add_text(self, str text) except -2:
        PyUnicode_AsUCS4(text, <Py_UCS4*>self._reserve(len(text)), len(text), False)
        return self._keep(len(text))

    cdef inline uint32_t* _reserve(self, int length) except NULL nogil:
        """Returns room to write a term after the last one. `_keep` then adds it, unless the table already has it."""
        if self._starts[self.size] + length >= self._characters.shape[0]:
            with gil:
                self._characters = grown(self._characters, self._starts[self.size] + length + 1)
        return characters_of(self, self.size)

    cdef int _keep(self, int length) except -2 nogil:
        cdef uint32_t hashed = hash_of(characters_of(self, self.size), length)
        cdef Py_ssize_t slot = self._slot_of(characters_of(self, self.size), length, hashed)
        if self._slots[slot] != NO_TERM:
            return self._slots[slot]
        self._slots[slot] = self.size
        self._hashes[self.size] = hashed
        self._starts[self.size + 1] = self._starts[self.size] + length
        self.size += 1
        if self.size + 1 == self._starts.shape[0]:
            self._rehash()
        return self.size - 1

    cdef inline Py_ssize_t _slot_of(self, const uint32_t* characters, int length, uint32_t hashed) noexcept nogil:
        """The slot that holds this term, or else the free one where it belongs."""
        cdef Py_ssize_t mask = self._slots.shape[0] - 1, slot = hashed & mask
        cdef int term
        while True:
            term = self._slots[slot]
            if term == NO_TERM or (
                self._hashes[term] == hashed
                and length_of(self, term) == length
                and memcmp(characters_of(self, term), characters, length * sizeof(uint32_t)) == 0
            ):
                return slot
            slot = (slot + 1) & mask

    cdef int _rehash(self) except -1 nogil:
        cdef int term
        with gil:
            self._starts = grown(self._starts, 0)
            self._hashes = grown(self._hashes, 0)
            self._slots = np.full(2 * self._starts.shape[0], NO_TERM, np.int32)
        for term in range(self.size):
            self._slots[self._slot_of(characters_of(self, term), length_of(self, term), self._hashes[term])] = term
        return 0


cdef inline uint32_t* characters_of(Terms terms, int term) noexcept nogil:
    return &terms._characters[terms._starts[term]]


cdef inline int length_of(Terms terms, int term) noexcept nogil:
    return terms._starts[term + 1] - terms._starts[term]


cdef inline Spelling spelling_of(Terms terms, int term) noexcept nogil:
    cdef const uint32_t* characters = characters_of(terms, term)
    cdef int length = length_of(terms, term)
    cdef uint64_t first = characters[0] if length > 0 else 0, second = characters[1] if length > 1 else 0
    return Spelling(first << 32 | second, characters, length, term)


cdef int compare(const void* left, const void* right) noexcept nogil:
    cdef const Spelling* one = <const Spelling*>left
    cdef const Spelling* other = <const Spelling*>right
    cdef int at
    if one.start != other.start:
        return -1 if one.start < other.start else 1
    for at in range(2, min(one.length, other.length)):
        if one.characters[at] != other.characters[at]:
            return -1 if one.characters[at] < other.characters[at] else 1
    return one.length - other.length


cdef inline uint32_t hash_of(const uint32_t* characters, int length) noexcept nogil:
    cdef uint64_t mixed = length
    cdef int at
    for at in range(length):
        mixed = (mixed ^ (mixed >> 29) ^ characters[at]) * 0x9E3779B97F4A7C15ULL
    return mixed >> 32
