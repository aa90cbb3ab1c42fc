"""Collects one field's postings in memory, a document at a time, and writes them out sorted by term.

Postings are appended to one log, and sorted by a counting sort at the end. That touches far less memory for each
posting than a growing list for each term would.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free, qsort

from morph_analyzer.prefetch cimport prefetch
from morph_analyzer.search.postings.byte_buffer cimport Buffer, cell_at, put_bytes, room_for
from morph_analyzer.search.postings.numbering cimport Numbering, size_of, text_of
from morph_analyzer.search.postings.packed cimport PackedPostings, Row, row_at
from morph_analyzer.search.postings.posting_values cimport Occurrence, read_occurrence
from morph_analyzer.whoosh.codec.packing cimport MOST_COMPACT_BYTES, UNIT_MARK, usual_span, write_compact
from morph_analyzer.whoosh.codec.postings_reader cimport compare
from morph_analyzer.whoosh.codec.postings_writer cimport PostingsWriter

import numpy as np

from morph_analyzer.errors import DamagedIndex


# How many postings ahead a loop starts loading what it will need.
cdef int AHEAD = 8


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


@cython.final
cdef class PostingsBuilder:
    cdef bint is_lattice
    cdef Buffer records, values
    cdef Numbering terms
    # How the last packed postings numbered their terms; and for each of those numbers, ours plus one, or 0.
    cdef object their_numbering
    cdef Buffer our_numbers

    def __init__(self, bint is_lattice):
        self.is_lattice, self.terms = is_lattice, Numbering()

    def __dealloc__(self):
        free(self.records.data)
        free(self.values.data)
        free(self.our_numbers.data)

    @property
    def nbytes(self):
        return self.records.size + self.values.size + self.terms.nbytes

    def add(self, uint32_t document, rows, double boost=1.0):
        """Adds `PackedPostings` or the rows of `field.index(value)`, all or none. Returns the field's length."""
        cdef Py_ssize_t records = self.records.size, values = self.values.size
        cdef double weight
        length = 0
        try:
            if isinstance(rows, PackedPostings):
                return self._add_packed(document, rows, boost)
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
        value = value or b""
        self._add(self.terms.number_of(term, len(term)), term, len(term), document, weight, value, len(value))

    cdef int64_t _add_packed(self, uint32_t document, PackedPostings packed, double boost) except -1:
        cdef Py_ssize_t number
        cdef Row row
        cdef uint32_t* ours
        if packed.numbering is not self.their_numbering:
            self.their_numbering, self.our_numbers.size = packed.numbering, 0
        with nogil:
            for number in range(packed.count):
                prefetch(cell_at(&self.our_numbers, row_at(packed, min(number + AHEAD, packed.count - 1)).term_number))
                row = row_at(packed, number)
                ours = cell_at(&self.our_numbers, row.term_number)
                if not ours[0]:
                    ours[0] = self.terms.number_of(row.term, row.term_size) + 1
                self._add(
                    ours[0] - 1, row.term, row.term_size, document, row.weight * boost, row.value, row.value_size
                )
        return packed.length

    cdef int _add(
        self, int32_t number, const uint8_t* term, Py_ssize_t term_size, uint32_t document, float weight,
        const uint8_t* value, Py_ssize_t value_size
    ) except -1 nogil:
        cdef Record record = Record(number, document, weight, 0, 0)
        if not self.is_lattice:
            put_bytes(&self.values, value, value_size)
        elif value_size > 1:
            record.count = self._add_occurrences(value, value_size, usual_span(term, term_size))
            record.count *= term[0] == UNIT_MARK
        record.value_end = self.values.size
        return put_bytes(&self.records, &record, sizeof(Record))

    def write(self, out, str fieldname):
        cdef Record* records = <Record*>self.records.data
        cdef int64_t count = self.records.size // sizeof(Record), number, start
        cdef int64_t[::1] ends = np.zeros(self.terms.count + 1, np.int64), order = np.empty(count, np.int64)
        for number in range(count):
            ends[records[number].term + 1] += 1
        ends = np.cumsum(ends.base)
        for number in range(count):
            order[ends[records[number].term]] = number
            ends[records[number].term] += 1

        cdef uint8_t[::1] memory = np.empty((self.terms.count + 1) * sizeof(Term), np.uint8)
        cdef Term* terms = <Term*>&memory[0]
        cdef int32_t rank
        for rank in range(self.terms.count):
            terms[rank] = Term(text_of(self.terms, rank), size_of(self.terms, rank), rank)
        qsort(terms, self.terms.count, sizeof(Term), by_text)

        cdef PostingsWriter writer = PostingsWriter(out, fieldname)
        cdef Record* record
        for rank in range(self.terms.count):
            for number in range(ends[terms[rank].number - 1] if terms[rank].number else 0, ends[terms[rank].number]):
                if number + 2 * AHEAD < count:
                    prefetch(&records[order[number + 2 * AHEAD]])
                    prefetch(self.values.data + records[order[number + AHEAD]].value_end - 1)
                record = &records[order[number]]
                start = (record - 1).value_end if order[number] else 0
                writer.add(
                    record.document, record.weight, record.count, self.values.data + start, record.value_end - start
                )
            writer.finish_term(terms[rank].text, terms[rank].size)
        writer.finish()

    cdef int64_t _add_occurrences(self, const uint8_t* at, Py_ssize_t size, int span) except -1 nogil:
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
                with gil:
                    raise DamagedIndex("the index is damaged: a posting is cut short; build it again")
            written, span = write_compact(written, &item, item.place, span), item.span
            count += 1
        self.values.size += written - start
        return count
