"""Collects one field's postings in memory, a document at a time, and writes them out sorted by term.

Postings are appended to one log, and sorted by a counting sort at the end. That touches far less memory for each
posting than a growing list for each term would.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, qsort

from morph_analyzer.search.postings.posting_values cimport Occurrence, read_occurrence
from morph_analyzer.whoosh.codec.packing cimport (
    MOST_COMPACT_BYTES, UNIT_MARK, Buffer, put_bytes, room_for, usual_span, write_compact
)
from morph_analyzer.whoosh.codec.postings_reader cimport compare
from morph_analyzer.whoosh.codec.postings_writer cimport PostingsWriter

import numpy as np

from morph_analyzer.errors import DamagedIndex


cdef struct Record:
    uint32_t term
    uint32_t document
    float weight
    uint32_t count  # of the occurrences of a unit, so that it can be scored without reading them; otherwise 0
    int64_t value_end


cdef struct Term:
    const uint8_t* text
    uint32_t size
    uint32_t number


cdef int by_text(const void* one, const void* other) noexcept nogil:
    return compare((<Term*>one).text, (<Term*>one).size, (<Term*>other).text, (<Term*>other).size)


cdef inline uint64_t hash_of(const uint8_t* text, Py_ssize_t size) noexcept:
    """FNV-1a, with the high bits folded in, since the table uses the low ones."""
    cdef uint64_t digest = 0xCBF29CE484222325ULL
    cdef Py_ssize_t at
    for at in range(size):
        digest = (digest ^ text[at]) * 0x100000001B3ULL
    return digest ^ digest >> 29


@cython.final
cdef class PostingsBuilder:
    cdef bint is_lattice
    cdef Buffer records, values, texts, text_ends
    cdef int32_t term_count
    # A hash table of the terms' numbers, with linear probing. An empty slot holds -1.
    cdef int32_t[::1] slots

    def __init__(self, bint is_lattice):
        self.is_lattice, self.slots = is_lattice, np.full(64, -1, np.int32)

    def __dealloc__(self):
        free(self.records.data)
        free(self.values.data)
        free(self.texts.data)
        free(self.text_ends.data)

    @property
    def nbytes(self):
        return self.records.size + self.values.size + self.texts.size + self.text_ends.size + 4 * len(self.slots)

    def add(self, uint32_t document, rows, double boost=1.0):
        """Adds the rows of `field.index(value)`, all or none. Returns the sum of their frequencies: the length."""
        cdef Py_ssize_t records = self.records.size, values = self.values.size
        cdef double weight
        length = 0
        try:
            for term, frequency, weight, value in rows:
                self.add_posting(term, document, weight * boost, value)
                if frequency:
                    length += frequency
        except BaseException:
            self.records.size, self.values.size = records, values
            raise
        return length

    cpdef add_posting(self, bytes term, uint32_t document, float weight, bytes value):
        """Each term's documents must come in rising order."""
        if term is None:
            raise TypeError("a term must be bytes")
        cdef const uint8_t* text = term
        cdef Record record = Record(self._number_of(text, len(term)), document, weight, 0, 0)
        if value and not self.is_lattice:
            put_bytes(&self.values, <const uint8_t*>value, len(value))
        elif value and len(value) > 1:
            record.count = self._add_occurrences(value, len(value), usual_span(text, len(term)))
            record.count *= text[0] == UNIT_MARK
        record.value_end = self.values.size
        put_bytes(&self.records, &record, sizeof(Record))

    def write(self, out, str fieldname):
        cdef Record* records = <Record*>self.records.data
        cdef int64_t count = self.records.size // sizeof(Record), number, start
        cdef int64_t[::1] ends = np.zeros(self.term_count + 1, np.int64), order = np.empty(count, np.int64)
        for number in range(count):
            ends[records[number].term + 1] += 1
        ends = np.cumsum(ends.base)
        for number in range(count):
            order[ends[records[number].term]] = number
            ends[records[number].term] += 1

        cdef uint8_t[::1] memory = np.empty((self.term_count + 1) * sizeof(Term), np.uint8)
        cdef Term* terms = <Term*>&memory[0]
        cdef int32_t rank
        for rank in range(self.term_count):
            terms[rank] = self._term(rank)
        qsort(terms, self.term_count, sizeof(Term), by_text)

        cdef PostingsWriter writer = PostingsWriter(out, fieldname)
        cdef Record* record
        for rank in range(self.term_count):
            for number in range(ends[terms[rank].number - 1] if terms[rank].number else 0, ends[terms[rank].number]):
                record = &records[order[number]]
                start = (record - 1).value_end if order[number] else 0
                writer.add(
                    record.document, record.weight, record.count, self.values.data + start, record.value_end - start
                )
            writer.finish_term(terms[rank].text, terms[rank].size)
        writer.finish()

    cdef int64_t _add_occurrences(self, const uint8_t* at, Py_ssize_t size, int span) except -1:
        """Stores a lattice field's value in its compact form. Returns the number of its occurrences."""
        cdef const uint8_t* end = at + size
        cdef uint8_t* start = room_for(&self.values, (size // 2 + 1) * MOST_COMPACT_BYTES)
        cdef uint8_t* written = start
        cdef Occurrence item
        cdef int64_t count = 0
        while at < end:
            item.place = 0
            at = read_occurrence(at, end, &item)
            if at == NULL:
                raise DamagedIndex("the index is damaged: a posting is cut short; build it again")
            written, span = write_compact(written, &item, item.place, span), item.span
            count += 1
        self.values.size += written - start
        return count

    cdef inline Term _term(self, int32_t number) noexcept:
        cdef int64_t* ends = <int64_t*>self.text_ends.data
        cdef int64_t start = ends[number - 1] if number else 0
        return Term(self.texts.data + start, ends[number] - start, number)

    cdef inline Py_ssize_t _slot_of(self, const uint8_t* text, Py_ssize_t size) noexcept:
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, slot = hash_of(text, size) & mask
        cdef Term term
        while self.slots[slot] >= 0:
            term = self._term(self.slots[slot])
            if term.size == size and not compare(term.text, size, text, size):
                break
            slot = (slot + 1) & mask
        return slot

    cdef int32_t _number_of(self, const uint8_t* text, Py_ssize_t size) except -1:
        cdef Py_ssize_t slot = self._slot_of(text, size)
        cdef int64_t end = self.texts.size + size
        cdef int32_t number
        cdef Term term
        if self.slots[slot] >= 0:
            return self.slots[slot]
        put_bytes(&self.texts, text, size)
        put_bytes(&self.text_ends, &end, 8)
        self.slots[slot] = self.term_count
        self.term_count += 1
        if 2 * self.term_count > self.slots.shape[0]:
            self.slots = np.full(4 * self.slots.shape[0], -1, np.int32)
            for number in range(self.term_count):
                term = self._term(number)
                self.slots[self._slot_of(term.text, term.size)] = number
        return self.term_count - 1
