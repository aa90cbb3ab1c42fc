from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from morph_analyzer.bunsetsu.connections cimport Connections
from morph_analyzer.bunsetsu.traits cimport TRAITS
from morph_analyzer.generators.user_words cimport UserWords
from morph_analyzer.lexicon.lexicon cimport Lexicon
from morph_analyzer.lexicon.trie cimport Trie
from morph_analyzer.text.folding cimport FoldedText


cdef enum:
    LONGEST = 63  # the most characters in a bunsetsu
    RING = LONGEST + 1


# A word that may be part of a bunsetsu.
cdef struct Piece:
    uint64_t spans  # bit n is set if a partial bunsetsu of n characters can end with this word
    uint32_t traits[TRAITS]


cdef class Grammar:
    cdef Lexicon lexicon
    cdef UserWords user_words
    cdef Connections connections
    # Maps a compound function word to its row: the traits that it shows to the word before, then to the word after.
    cdef Trie compounds
    cdef const uint32_t[:, ::1] compound_rows
    cdef const uint32_t[:, ::1] tag_hashes
    cdef const uint8_t[::1] plain_nouns
    cdef const uint8_t[::1] content_tags
    cdef int dearest_word, dearest_hiragana


cdef class Chart:
    cdef readonly FoldedText text
    # Bit n of spans[end] says that the n characters before `end` are a bunsetsu; of words[end], that they are one word.
    cdef readonly uint64_t[::1] spans, words
    cdef Grammar _grammar
    # A ring buffer: the pieces that end at p are _pieces[:_counts[p % RING], p % RING].
    cdef Piece[:, ::1] _pieces
    cdef int32_t _counts[RING]
    cdef uint32_t _boundary[TRAITS]
    cdef uint32_t _run[TRAITS]

    cdef int _look_up(self, int start) except -1 nogil
    cdef int _add_entries(self, int start, int end, int first, int hiragana) except -1 nogil
    cdef int _add_compounds(self, int start) except -1 nogil
    cdef int _add_user_words(self, int start) except -1 nogil
    cdef int _add(self, int start, int end, const uint32_t* front, const uint32_t* back) except -1 nogil
    cdef int _step(self, Trie trie, int node, int end) noexcept nogil
    cdef int _last_end(self, int start) noexcept nogil
