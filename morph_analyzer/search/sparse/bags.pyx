"""Turns texts' postings into bags of sparse terms, without the GIL. What needs positions is worked out here."""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport exp2
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcmp, memcpy

from morph_analyzer.search.postings.byte_buffer cimport Buffer, cell_at, put_bytes, room_for
from morph_analyzer.search.postings.numbering cimport Numbering, size_of, text_of
from morph_analyzer.search.postings.packed cimport PackedPostings, Row, row_at
from morph_analyzer.search.postings.posting_values cimport COST_PER_BIT, Occurrence, read_occurrence
from morph_analyzer.search.sparse.terms cimport (
    CHARACTER, HIRAGANA, LONGEST_TERM, PAIR, PUNCTUATION, READING, WORD, Term, join, spell, traits_of
)

import numpy as np

from morph_analyzer.search.indexing.vocabulary import Style
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind

# An engine's idf counts every posting as a whole document, so a term with a lower expected count is left out.
cdef double LEAST_COUNT = 0.05
cdef double SURE_BOUNDARY = 0.5
cdef int LONGEST_COMPOUND = 24

cdef uint8_t FIRST_WORD = terms.FIRST_WORD[0], UNIT_MARK = terms.unit("")[0], LEMMA_MARK = terms.lemma("")[0]
cdef uint8_t SPELLING_MARK = terms.spelling("", "")[0], READING_MARK = terms.reading("")[0]
cdef uint8_t NUMBER_MARK = terms.number("")[0], ENGLISH_MARK = terms.english("")[0]
cdef int INFLECTIONS = Kind.INFLECTION, READINGS = Kind.READING, NUMERALS = Kind.NUMERAL

# The kind of variant that a spelling of each `Style` is of the standard one.
cdef int[256] KIND_OF_STYLE
KIND_OF_STYLE[ord(Style.KANA)] = Kind.READING
KIND_OF_STYLE[ord(Style.OKURIGANA)] = Kind.OKURIGANA
KIND_OF_STYLE[ord(Style.KANJI)] = Kind.KANJI

cdef double[256] PROBABILITY_OF_COST
for _cost in range(256):
    PROBABILITY_OF_COST[_cost] = exp2(-<double>_cost / <double>COST_PER_BIT)


cdef struct Unit:
    const uint8_t* text
    int32_t size
    int32_t traits
    # The probabilities that a word starts before it, and that one ends after it.
    float starts
    float ends


cdef struct Tally:
    int32_t term
    float count
    # An uncertain word is seen twice: as itself, and as a part of its rival. So only the greater count is kept.
    float count_as_part


@cython.final
cdef class Bags:
    """A row of expected counts for each text, as in a CSR matrix. One thread uses it at a time."""

    cdef int variants
    cdef Numbering terms
    cdef Buffer counts, columns, row_ends
    # Scratch memory for one text. A number in `tally_numbers` that is stale is told by its tally's other term.
    cdef Buffer units, tallies, tally_numbers

    def __init__(self, int variants):
        cdef int64_t start = 0
        self.variants, self.terms = variants, Numbering()
        put_bytes(&self.row_ends, &start, sizeof(start))

    def __dealloc__(self):
        free(self.counts.data)
        free(self.columns.data)
        free(self.row_ends.data)
        free(self.units.data)
        free(self.tallies.data)
        free(self.tally_numbers.data)

    def add(self, PackedPostings postings not None):
        """Adds a row for one text."""
        cdef Py_ssize_t number
        with nogil:
            self.units.size = self.tallies.size = 0
            for number in range(postings.count):
                self._add_posting(postings, number)
            self._add_pairs()
            self._add_stretches()
            self._end_row()

    def extend(self, Bags other not None):
        """Adds the other's rows after these."""
        cdef int32_t[::1] column_of = np.empty(other.terms.count, np.int32)
        cdef Py_ssize_t number, size = other.columns.size // sizeof(int32_t)
        cdef int64_t end, offset = self.columns.size // sizeof(int32_t)
        cdef int32_t* columns
        with nogil:
            for number in range(other.terms.count):
                column_of[number] = self.terms.number_of(text_of(other.terms, number), size_of(other.terms, number))
            columns = <int32_t*>room_for(&self.columns, other.columns.size)
            for number in range(size):
                columns[number] = column_of[(<int32_t*>other.columns.data)[number]]
            self.columns.size += other.columns.size
            put_bytes(&self.counts, other.counts.data, other.counts.size)
            for number in range(1, <Py_ssize_t>(other.row_ends.size // sizeof(int64_t))):
                end = offset + (<int64_t*>other.row_ends.data)[number]
                put_bytes(&self.row_ends, &end, sizeof(end))

    def as_dict(self):
        """Returns the terms and counts of the only row."""
        cdef const int32_t* columns = <int32_t*>self.columns.data
        cdef const float* counts = <float*>self.counts.data
        cdef Py_ssize_t at, size = self.columns.size // sizeof(int32_t)
        return {self._term(columns[at]): counts[at] for at in range(size)}

    def as_arrays(self):
        """Returns the data, indices and index pointers of a CSR matrix, and the term of each column.

        Terms are numbered before their counts are known, so the columns that stayed empty are closed up here.
        """
        columns = _array(&self.columns, np.int32)
        is_used = np.zeros(self.terms.count, bool)
        is_used[columns] = True
        columns = (is_used.cumsum(dtype=np.int32) - 1)[columns]
        names = [self._term(number) for number in is_used.nonzero()[0].tolist()]
        return _array(&self.counts, np.float32), columns, _array(&self.row_ends, np.int64), names

    cdef str _term(self, int32_t number):
        return PyUnicode_DecodeUTF8(<const char*>text_of(self.terms, number), size_of(self.terms, number), NULL)

    cdef int _add_posting(self, PackedPostings postings, Py_ssize_t number) except -1 nogil:
        """A lemma, a standard spelling, a number's value and an English source all count as that word itself."""
        cdef Row row = row_at(postings, number)
        cdef uint8_t mark = row.term[0]
        if mark >= FIRST_WORD:
            self._tally(WORD, row.term, row.term_size).count += row.weight
        elif mark == UNIT_MARK:
            self._add_unit(row)
        elif mark == READING_MARK and self.variants & READINGS:
            self._add_reading(row.term + 1, row.term_size - 1, postings, number)
        elif mark == SPELLING_MARK and self.variants & KIND_OF_STYLE[row.term[1]]:
            self._tally(WORD, row.term + 2, row.term_size - 2).count += expected_count(row)
        elif (
            (mark == LEMMA_MARK and self.variants & INFLECTIONS)
            or (mark == NUMBER_MARK and self.variants & NUMERALS)
            or mark == ENGLISH_MARK
        ):
            self._tally(WORD, row.term + 1, row.term_size - 1).count += expected_count(row)
        return 0

    cdef int _add_reading(
        self, const uint8_t* text, Py_ssize_t size, PackedPostings postings, Py_ssize_t number
    ) except -1 nogil:
        """The text is the reading, a zero byte and a word. It counts as often as that word, mostly the row before."""
        cdef Py_ssize_t length = <const uint8_t*>memchr(text, 0, size) - text
        cdef Row word
        for number in reversed(range(number)):
            word = row_at(postings, number)
            if word.term_size == size - length - 1 and not memcmp(word.term, text + length + 1, word.term_size):
                self._tally(READING, text, length).count += word.weight
                break
        return 0

    cdef int _add_unit(self, Row row) except -1 nogil:
        """Counts a unit, and writes it into each of its places in the text."""
        cdef Unit unit = Unit(row.term + 1, row.term_size - 1, traits_of(row.term + 1, row.term_size - 1), 0, 0)
        cdef Occurrence found = Occurrence(0, 0, 0, 0, 0, 0)
        cdef const uint8_t* end = row.value + row.value_size
        cdef const uint8_t* at = read_occurrence(row.value, end, &found)
        cdef Py_ssize_t missing
        cdef int count = 0
        while at != NULL:
            missing = (found.place + 1) * <Py_ssize_t>sizeof(Unit) - self.units.size
            if missing > 0:
                room_for(&self.units, missing)
                self.units.size += missing
            unit.starts, unit.ends = PROBABILITY_OF_COST[found.start_cost], PROBABILITY_OF_COST[found.end_cost]
            (<Unit*>self.units.data)[found.place] = unit
            count += 1
            at = read_occurrence(at, end, &found)
        if not unit.traits:
            self._tally(CHARACTER, unit.text, unit.size).count += count
        return 0

    cdef int _add_pairs(self) except -1 nogil:
        cdef const Unit* units = <Unit*>self.units.data
        cdef Py_ssize_t at
        for at in range(<Py_ssize_t>(self.units.size // sizeof(Unit)) - 1):
            if not (units[at].traits | units[at + 1].traits) & PUNCTUATION:
                if not units[at].traits & units[at + 1].traits & HIRAGANA:
                    self._tally_of_run(PAIR, units + at, 2).count += 1
        return 0

    cdef int _add_stretches(self) except -1 nogil:
        """Takes each stretch between two sure boundaries for a word, which may have parts and neighbours."""
        cdef const Unit* units = <Unit*>self.units.data
        cdef Py_ssize_t end, start = 0, size = self.units.size // sizeof(Unit)
        cdef Term previous
        previous.size = 0
        for end in range(1, size + 1):
            if end == size or units[end].starts >= SURE_BOUNDARY:
                if end - start <= LONGEST_COMPOUND:
                    self._add_parts(units + start, end - start)
                    self._add_neighbours(&previous, units + start, end - start)
                start = end
        return 0

    cdef int _add_neighbours(self, Term* previous, const Unit* word, int size) except -1 nogil:
        """Pairs a word with the previous one. Final hiragana are dropped, and with them endings and particles."""
        while size and word[size - 1].traits:
            size -= 1
        if not size:
            return 0
        cdef Term stem, both
        self._spell_run(&stem, WORD, word, size)
        join(&both, previous, &stem)
        self._tally_of(&both).count += 1
        previous[0] = stem
        return 0

    cdef int _add_parts(self, const Unit* word, int size) except -1 nogil:
        cdef int cut
        for cut in range(1, size):
            if word[cut - 1].ends >= LEAST_COUNT and not word[0].traits:
                self._tally_of_run(WORD, word, cut).count_as_part += word[cut - 1].ends
            if word[cut].starts >= LEAST_COUNT and not word[cut].traits:
                self._tally_of_run(WORD, word + cut, size - cut).count_as_part += word[cut].starts
        return 0

    cdef int _end_row(self) except -1 nogil:
        cdef const Tally* tallies = <Tally*>self.tallies.data
        cdef Py_ssize_t number
        cdef float count
        for number in range(<Py_ssize_t>(self.tallies.size // sizeof(Tally))):
            count = max(tallies[number].count, tallies[number].count_as_part)
            if count >= LEAST_COUNT and size_of(self.terms, tallies[number].term):
                put_bytes(&self.columns, &tallies[number].term, sizeof(int32_t))
                put_bytes(&self.counts, &count, sizeof(count))
        cdef int64_t end = self.columns.size // sizeof(int32_t)
        return put_bytes(&self.row_ends, &end, sizeof(end))

    cdef int _spell_run(self, Term* term, uint8_t kind, const Unit* units, int count) except -1 nogil:
        cdef uint8_t[LONGEST_TERM] text
        cdef int at, size = 0
        for at in range(count):
            if size + units[at].size > LONGEST_TERM:
                term.size = 0
                return 0
            memcpy(text + size, units[at].text, units[at].size)
            size += units[at].size
        return spell(term, kind, text, size, self.variants)

    cdef Tally* _tally_of_run(self, uint8_t kind, const Unit* units, int count) except NULL nogil:
        cdef Term term
        self._spell_run(&term, kind, units, count)
        return self._tally_of(&term)

    cdef Tally* _tally(self, uint8_t kind, const uint8_t* text, Py_ssize_t size) except NULL nogil:
        cdef Term term
        spell(&term, kind, text, size, self.variants)
        return self._tally_of(&term)

    cdef Tally* _tally_of(self, const Term* term) except NULL nogil:
        """The address holds until the next call. Texts that can have no term share the empty one, which is dropped."""
        cdef Tally tally = Tally(self.terms.number_of(term.text, term.size), 0, 0)
        cdef uint32_t* number = cell_at(&self.tally_numbers, tally.term)
        cdef uint32_t count = self.tallies.size // sizeof(Tally)
        if number[0] >= count or (<Tally*>self.tallies.data)[number[0]].term != tally.term:
            put_bytes(&self.tallies, &tally, sizeof(Tally))
            number[0] = count
        return <Tally*>self.tallies.data + number[0]


cdef double expected_count(Row row) noexcept nogil:
    cdef Occurrence found = Occurrence(0, 0, 0, 0, 0, 0)
    cdef const uint8_t* end = row.value + row.value_size
    cdef const uint8_t* at = read_occurrence(row.value, end, &found)
    cdef double count = 0
    while at != NULL:
        count += PROBABILITY_OF_COST[max(found.start_cost, found.end_cost)]
        at = read_occurrence(at, end, &found)
    return count


cdef object _array(const Buffer* buffer, dtype):
    cdef uint8_t[::1] copy = np.empty(buffer.size, np.uint8)
    if buffer.size:
        memcpy(&copy[0], buffer.data, buffer.size)
    return copy.base.view(dtype)
