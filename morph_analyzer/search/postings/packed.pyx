"""One text's postings in two blocks of memory. A compiled store takes them as they are; any other asks for rows."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport frexp, ldexp, rint
from libc.stdint cimport uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from morph_analyzer.search.postings.byte_buffer cimport cell_at, put_bytes, room_for
from morph_analyzer.search.postings.numbering cimport size_of, text_of
from morph_analyzer.search.postings.posting_values cimport MOST_OCCURRENCE_BYTES, write_occurrence

from morph_analyzer.search.postings.terms import BORROWED

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* tracked)

cdef enum:
    WEIGHT_BITS = 10
    LOG_HEAD_BYTES = 5

# The weight of a lemma, reading or spelling. Our queries use its occurrences instead, and so small a weight keeps it
# out of Whoosh's lists of frequent and distinctive terms.
cdef double KEY_WEIGHT = 2.0 ** -10
cdef uint8_t BORROWED_BYTE = ord(BORROWED)


cdef inline double stored_weight(double weight) noexcept nogil:
    """Rounds a weight to ten bits. The noise in its last digits would take a fifth of the index."""
    if weight == 0:
        return KEY_WEIGHT
    if weight < 1 << WEIGHT_BITS and weight == <int>weight:
        return weight
    cdef int exponent
    cdef double fraction = frexp(weight, &exponent)
    return ldexp(rint(fraction * (1 << WEIGHT_BITS)), exponent - WEIGHT_BITS)


@cython.final
cdef class PackedPostings:
    def __dealloc__(self):
        free(self.extents.data)
        free(self.contents.data)

    def rows(self):
        """Returns the (term, frequency, weight, value) of each posting, as Whoosh's writer takes them.

        Whoosh adds up frequencies to get a field's length, so all are 0 but that of the last posting, the length's.
        """
        cdef list rows = []
        cdef Py_ssize_t number
        cdef Row row
        for number in range(self.count):
            row = row_at(self, number)
            frequency = self.length if number + 1 == self.count else 0
            posting = row.term[:row.term_size], frequency, row.weight, row.value[:row.value_size]
            # It holds only bytes and numbers, so the cycle collector need never visit it.
            PyObject_GC_UnTrack(<PyObject*>posting)
            rows.append(posting)
        return rows


@cython.final
cdef class Packer:
    """Takes a text's occurrences, each term's in order of place, and sorts them by term with a counting sort."""

    def __init__(self, Numbering terms not None):
        self.terms = terms

    def __dealloc__(self):
        free(self.tallies.data)
        free(self.tally_numbers.data)
        free(self.log.data)

    cdef void clear(self) noexcept nogil:
        self.tallies.size = self.log.size = 0

    cdef int add(self, int32_t term, const Occurrence* occurrence, double weight) except -1 nogil:
        """A term that borrows its positions has NULL for an occurrence."""
        cdef int32_t number = self._tally_of(term)
        cdef Tally* tally = <Tally*>self.tallies.data + number
        tally.weight += weight
        if occurrence == NULL:
            return 0
        cdef uint8_t* head = room_for(&self.log, LOG_HEAD_BYTES + MOST_OCCURRENCE_BYTES)
        cdef uint8_t* value = head + LOG_HEAD_BYTES
        cdef uint8_t size = write_occurrence(value, occurrence[0], tally.last_place) - value
        memcpy(head, &number, sizeof(number))
        head[sizeof(number)] = size
        self.log.size += LOG_HEAD_BYTES + size
        tally.value_size += size
        tally.last_place = occurrence.place
        return 0

    cdef PackedPostings pack(self, int64_t length, double boost):
        cdef PackedPostings packed = PackedPostings()
        packed.count = self.tallies.size // sizeof(Tally)
        packed.numbering = self.terms
        packed.length = length if packed.count else 0
        with nogil:
            self._lay_out(packed, boost)
            self._copy_values(packed)
        return packed

    cdef inline int32_t _tally_of(self, int32_t term) except -1 nogil:
        cdef uint32_t* number = cell_at(&self.tally_numbers, term)
        cdef uint32_t count = self.tallies.size // sizeof(Tally)
        cdef Tally tally = Tally(0, 0, term, 0)
        if number[0] >= count or (<Tally*>self.tallies.data)[number[0]].term != term:
            put_bytes(&self.tallies, &tally, sizeof(Tally))
            number[0] = count
        return number[0]

    cdef int _lay_out(self, PackedPostings packed, double boost) except -1 nogil:
        """Copies the terms and leaves room for their values. Each tally's size becomes the offset of that room."""
        cdef Tally* tallies = <Tally*>self.tallies.data
        cdef Extent* extents = <Extent*>room_for(&packed.extents, packed.count * sizeof(Extent))
        cdef Py_ssize_t number, size = 0
        for number in range(packed.count):
            extents[number] = Extent(
                boost * stored_weight(tallies[number].weight),
                size,
                size_of(self.terms, tallies[number].term),
                tallies[number].value_size or 1,
                tallies[number].term,
            )
            size += extents[number].term_size + extents[number].value_size
        cdef uint8_t* contents = room_for(&packed.contents, size)
        for number in range(packed.count):
            size = extents[number].term_size
            memcpy(contents + extents[number].start, text_of(self.terms, tallies[number].term), size)
            tallies[number].value_size = extents[number].start + size
            contents[tallies[number].value_size] = BORROWED_BYTE
        return 0

    cdef void _copy_values(self, PackedPostings packed) noexcept nogil:
        cdef const uint8_t* head = self.log.data
        cdef uint8_t* target
        cdef Tally* tally
        cdef int32_t number, size, at
        while head < self.log.data + self.log.size:
            memcpy(&number, head, sizeof(number))
            size, tally = head[sizeof(number)], <Tally*>self.tallies.data + number
            target = packed.contents.data + tally.value_size
            for at in range(size):
                target[at] = head[LOG_HEAD_BYTES + at]
            tally.value_size += size
            head += LOG_HEAD_BYTES + size
