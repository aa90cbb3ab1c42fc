"""Word and bigram frequencies, in the source language or in English: Hagiwara and Sekine (2013), section 4."""

cimport cython

HIGHEST_LEVEL = TOP_LEVEL
BIGRAM_SHIFT = LEVEL_BITS


@cython.final
cdef class LanguageModel:
    def __init__(self, codes, nodes, levels, first_bigram, bigrams):
        self.words = Trie(codes, nodes)
        self.levels = levels
        self.first_bigram = first_bigram
        self.bigrams = bigrams

    cpdef int bigram_level(self, int first, int second) noexcept nogil:
        if first == ABSENT or second == ABSENT:
            return 0
        cdef int middle, low = self.first_bigram[first], high = self.first_bigram[first + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.bigrams[middle] >> LEVEL_BITS == second:
                return self.bigrams[middle] & TOP_LEVEL
            if self.bigrams[middle] >> LEVEL_BITS < second:
                low = middle + 1
            else:
                high = middle
        return 0
