from libc.stdint cimport int32_t, uint8_t

from morph_analyzer.lexicon.trie cimport ABSENT, Trie


# A level is a quantised log frequency: 0 stands for a tenth of the lowest count, and TOP_LEVEL for the highest.
cdef enum:
    TOP_LEVEL = 255
    LEVEL_BITS = 8


cdef class LanguageModel:
    # From a word to its number.
    cdef readonly Trie words
    cdef const uint8_t[::1] levels
    # For each first word, its bigrams in order: the second word, and in the lowest bits the level.
    cdef const int32_t[::1] first_bigram
    cdef const int32_t[::1] bigrams

    cpdef int bigram_level(self, int first, int second) noexcept nogil


cdef inline int unigram_level(LanguageModel model, int word) noexcept nogil:
    return 0 if word == ABSENT else model.levels[word]
