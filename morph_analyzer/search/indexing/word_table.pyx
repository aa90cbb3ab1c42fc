"""Remembers the terms and cuts of each word that has been met, so that meeting it again takes no Python.

A word is first read from the model's file of terms. One that is not there goes through the rules in `vocabulary`.
Either way it arrives as a record; `records` describes those.
"""

cimport cython
from libc.stdint cimport uint16_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from morph_analyzer.prefetch cimport prefetch
from morph_analyzer.search.postings.byte_buffer cimport cell_at, put_bytes, room_for
from morph_analyzer.search.postings.posting_values cimport read_number

import numpy as np

from morph_analyzer.errors import ModelError
from morph_analyzer.search.indexing import records, stored_terms
from morph_analyzer.search.postings import terms
from morph_analyzer.text.numerals import find_numbers

cdef enum:
    PLACE_BYTES = 8
    HEAD_BYTES = 5
    CUT_BYTES = 18
    # What a key stands for, if not a word under a tag.
    WITHOUT_TERMS = 1 << 16
    NUMBER_RUN = 1 << 17

cdef int TERM_END = records.TERM_END, BORROWED_END = records.BORROWED_END, KANA = records.KANA, STEM = records.STEM
cdef int FIRST_KANA = records.FIRST_KANA, LAST_IN_RUN = records.LAST_IN_RUN
cdef int BLOCK_ENTRIES = stored_terms.BLOCK_ENTRIES
cdef uint8_t UNIT_MARK = ord(terms.unit(""))


cdef inline int put_utf8(Buffer* buffer, const uint32_t* characters, int count) except -1 nogil:
    cdef uint8_t* at = room_for(buffer, 4 * <Py_ssize_t>count)
    cdef uint32_t code
    cdef int number, following
    for number in range(count):
        code = characters[number]
        following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
        at[0] = (0xFF80 >> following & 0xFF if following else 0) | code >> 6 * following
        at += 1
        while following:
            following -= 1
            at[0] = 0x80 | code >> 6 * following & 0x3F
            at += 1
    buffer.size = at - buffer.data
    return 0


@cython.final
cdef class WordTable:
    """An address that it returns holds until the next look-up."""

    def __init__(self, vocabulary, Py_ssize_t entry_count):
        self.vocabulary, self.terms, self.keys = vocabulary, Numbering(), Numbering()
        self.entry_places = np.zeros(entry_count, np.uint32)
        self.character_terms = np.zeros(0x10000, np.int32)
        self.length_term = self.terms.number_of(terms.LENGTH, len(terms.LENGTH))
        stored = stored_terms.load_terms(vocabulary.model) if vocabulary.is_plain else None
        if stored is not None:
            self.has_stored = True
            self.patterns, self.pattern_starts, self.items, self.block_starts = stored

    def __dealloc__(self):
        free(self.arena.data)
        free(self.key_places.data)
        free(self.key.data)
        free(self.surface.data)
        free(self.term.data)

    @property
    def nbytes(self):
        return self.terms.nbytes + self.keys.nbytes + self.arena.size + self.key_places.size

    cdef const WordTerms* word(self, FoldedText text, const Word* word, bint has_terms) except NULL nogil:
        """An unknown word that is too unlikely to have terms may still have cuts."""
        cdef uint32_t* place
        if word.entry >= 0:
            place = &self.entry_places[word.entry]
            if not place[0] and self.has_stored:
                place[0] = self._read_stored(text, word)
        else:
            place = self._place_of(text, word.start, word.end, word.entry, word.tag | WITHOUT_TERMS * (not has_terms))
        if not place[0]:
            with gil:
                place[0] = self._learn(text, word, has_terms)
        return <WordTerms*>(self.arena.data + <size_t>place[0] * PLACE_BYTES)

    cdef void expect(self, const Word* sooner, const Word* later) noexcept nogil:
        """Starts loading the terms of a word that will soon be looked up, and the place of one that comes after it."""
        if later.entry >= 0:
            prefetch(&self.entry_places[later.entry])
        if sooner.entry >= 0:
            prefetch(self.arena.data + <size_t>self.entry_places[sooner.entry] * PLACE_BYTES)

    cdef const Number* numbers(self, FoldedText text, int start, int end) except NULL nogil:
        """Returns the numbers in a whole run of `NUMBER_CHARACTERS`."""
        cdef uint32_t* place = self._place_of(text, start, end, 0, NUMBER_RUN)
        if not place[0]:
            with gil:
                place[0] = self._learn_numbers(text.slice(start, end))
        return <Number*>(self.arena.data + <size_t>place[0] * PLACE_BYTES)

    cdef int32_t unit(self, FoldedText text, int start, int end) except -1 nogil:
        """Returns the number of a unit's term."""
        cdef uint32_t first = text.characters[start]
        cdef bint is_listed = end == start + 1 and first < self.character_terms.shape[0]
        if is_listed and self.character_terms[first]:
            return self.character_terms[first]
        self.term.size = 0
        put_bytes(&self.term, &UNIT_MARK, 1)
        put_utf8(&self.term, &text.characters[start], end - start)
        cdef int32_t number = self.terms.number_of(self.term.data, self.term.size)
        if is_listed:
            self.character_terms[first] = number
        return number

    cdef uint32_t* _place_of(self, FoldedText text, int start, int end, int entry, int kind) except NULL nogil:
        self.key.size = 0
        put_bytes(&self.key, &entry, sizeof(entry))
        put_bytes(&self.key, &kind, sizeof(kind))
        put_utf8(&self.key, &text.characters[start], end - start)
        return cell_at(&self.key_places, self.keys.number_of(self.key.data, self.key.size))

    cdef uint32_t _next_place(self) except 0 nogil:
        room_for(&self.arena, PLACE_BYTES)
        self.arena.size = max(<Py_ssize_t>PLACE_BYTES, (self.arena.size + PLACE_BYTES - 1) & -PLACE_BYTES)
        return self.arena.size // PLACE_BYTES

    cdef uint32_t _learn(self, FoldedText text, const Word* word, bint has_terms) except 0:
        cdef str surface = text.slice(word.start, word.end)
        cdef bytes record
        if has_terms:
            record = records.of_word(self.vocabulary.learn(word.entry, word.tag, surface))
        else:
            record = records.of_cuts(self.vocabulary.parts_of_unknown(word.tag, surface))
        cdef const uint8_t* start = record
        return self._add(start, start + len(record), NULL, NULL, len(surface))

    cdef uint32_t _learn_numbers(self, str run) except 0:
        cdef uint32_t place = self._next_place()
        cdef Number number
        cdef bytes term
        whole = set(find_numbers(run))
        for start, end, digits in find_numbers(run, _never):
            term = terms.number(digits)
            number = Number(start, end, self.terms.number_of(term, len(term)), (start, end, digits) not in whole)
            put_bytes(&self.arena, &number, sizeof(Number))
        number = Number(0, 0, 0, 0)
        put_bytes(&self.arena, &number, sizeof(Number))
        return place

    cdef uint32_t _read_stored(self, FoldedText text, const Word* word) except 0 nogil:
        cdef Py_ssize_t at = self.block_starts[word.entry // BLOCK_ENTRIES], end = at, _
        for _ in range(word.entry % BLOCK_ENTRIES + 1):
            if end >= self.items.shape[0]:
                self._refuse()
            at, end = end + 1, end + 1 + self.items[end]
        if end > self.items.shape[0]:
            self._refuse()
        cdef const uint8_t* item = &self.items[0] + at
        cdef const uint8_t* item_end = &self.items[0] + end
        cdef uint32_t pattern
        item = read_number(item, item_end, &pattern)
        if item == NULL or pattern >= self.pattern_starts.shape[0] - 1:
            self._refuse()
        self.surface.size = 0
        put_utf8(&self.surface, &text.characters[word.start], word.end - word.start)
        return self._add(
            &self.patterns[0] + self.pattern_starts[pattern], &self.patterns[0] + self.pattern_starts[pattern + 1],
            item, item_end, word.end - word.start
        )

    cdef uint32_t _add(
        self, const uint8_t* at, const uint8_t* end, const uint8_t* kana, const uint8_t* kana_end, int length
    ) except 0 nogil:
        """Unpacks the record of a word of `length` characters into the arena, and returns its place."""
        if end - at < HEAD_BYTES or end - at < HEAD_BYTES + at[0] * CUT_BYTES:
            self._refuse()
        cdef WordTerms head = WordTerms(at[0], at[1], at[2], at[3], at[4])
        cdef uint32_t place = self._next_place(), code
        cdef uint16_t offset
        cdef bint is_last
        cdef Cut cut
        cdef int32_t listed, _
        put_bytes(&self.arena, &head, sizeof(head))
        at += HEAD_BYTES
        for _ in range(head.cut_count):
            memcpy(&cut, at, 2 * sizeof(double))
            memcpy(&offset, at + 2 * sizeof(double), sizeof(offset))
            if offset > length:
                self._refuse()
            cut.offset, at = offset, at + CUT_BYTES
            put_bytes(&self.arena, &cut, sizeof(cut))
        for _ in range(head.term_count + head.narrowed_count):
            self.term.size = 0
            while at < end and at[0] != TERM_END and at[0] != BORROWED_END:
                if at[0] == KANA:
                    while kana < kana_end:
                        code, is_last, kana = FIRST_KANA + kana[0] % LAST_IN_RUN, kana[0] >= LAST_IN_RUN, kana + 1
                        put_utf8(&self.term, &code, 1)
                        if is_last:
                            break
                elif at[0] >= STEM:
                    self._put_stem(at[0] - STEM)
                else:
                    put_bytes(&self.term, at, 1)
                at += 1
            if at == end or not self.term.size:
                self._refuse()
            listed = self.terms.number_of(self.term.data, self.term.size) << 1 | (at[0] == BORROWED_END)
            put_bytes(&self.arena, &listed, sizeof(listed))
            at += 1
        return place

    cdef int _put_stem(self, int dropped) except -1 nogil:
        cdef Py_ssize_t size = self.surface.size
        while dropped and size:
            size -= 1
            dropped -= self.surface.data[size] & 0xC0 != 0x80
        return put_bytes(&self.term, self.surface.data, size)

    cdef int _refuse(self) except -1 nogil:
        with gil:
            raise ModelError(f"the model's {stored_terms.TERMS_FILE} is damaged; delete it, or train the model again")


def _never(int at):
    return False
