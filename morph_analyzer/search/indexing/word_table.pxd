from libc.stdint cimport int32_t, uint8_t, uint32_t

from morph_analyzer.search.postings.byte_buffer cimport Buffer
from morph_analyzer.search.postings.numbering cimport Numbering
from morph_analyzer.text.folding cimport FoldedText
from morph_analyzer.worker cimport Word


cdef enum:
    NO_TEST = 255


# Its cuts follow it in memory, then its terms, then the terms to use instead where its test holds.
cdef struct WordTerms:
    int32_t cut_count
    uint8_t is_indexed
    uint8_t term_count
    uint8_t narrowed_count
    uint8_t test


cdef struct Cut:
    double end_weight
    double start_weight
    int32_t offset


# A number within a run of numerals. A list of them stops at one whose end is 0.
cdef struct Number:
    int32_t start
    int32_t end
    int32_t term
    int32_t is_shortened  # it lacks the run's first numeral, which may belong to the word before


cdef class WordTable:
    cdef Numbering terms
    cdef int32_t length_term
    cdef object vocabulary
    # All WordTerms and lists of Numbers. A place in it counts in steps of eight bytes, and 0 stands for none.
    cdef Buffer arena
    cdef uint32_t[::1] entry_places
    # What has no entry in the lexicon is numbered by its characters.
    cdef Numbering keys
    cdef Buffer key_places
    # The term of each character as a unit, or 0 if it has not been met.
    cdef int32_t[::1] character_terms
    cdef Buffer key, surface, term
    # The model's file of terms; see `stored_terms`.
    cdef bint has_stored
    cdef const uint8_t[::1] patterns, items
    cdef const int32_t[::1] pattern_starts, block_starts

    cdef const WordTerms* word(self, FoldedText text, const Word* word, bint has_terms) except NULL nogil
    cdef void expect(self, const Word* sooner, const Word* later) noexcept nogil
    cdef const Number* numbers(self, FoldedText text, int start, int end) except NULL nogil
    cdef int32_t unit(self, FoldedText text, int start, int end) except -1 nogil
    cdef uint32_t* _place_of(self, FoldedText text, int start, int end, int entry, int kind) except NULL nogil
    cdef uint32_t _next_place(self) except 0 nogil
    cdef uint32_t _learn(self, FoldedText text, const Word* word, bint has_terms) except 0
    cdef uint32_t _learn_numbers(self, str run) except 0
    cdef uint32_t _read_stored(self, FoldedText text, const Word* word) except 0 nogil
    cdef uint32_t _add(
        self, const uint8_t* at, const uint8_t* end, const uint8_t* kana, const uint8_t* kana_end, int length
    ) except 0 nogil
    cdef int _put_stem(self, int dropped) except -1 nogil
    cdef int _refuse(self) except -1 nogil


cdef inline const Cut* cuts_of(const WordTerms* found) noexcept nogil:
    return <const Cut*>(found + 1)


cdef inline const int32_t* terms_of(const WordTerms* found) noexcept nogil:
    """Each is a term's number, with one more bit that says whether it borrows its positions."""
    return <const int32_t*>(cuts_of(found) + found.cut_count)


cdef inline int32_t number_in(int32_t listed) noexcept nogil:
    return listed >> 1


cdef inline bint is_borrowed(int32_t listed) noexcept nogil:
    return listed & 1
