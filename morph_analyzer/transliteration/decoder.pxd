from libc.stdint cimport int32_t

from morph_analyzer.models.transliteration.tables cimport Tables


cdef enum:
    # In syllables.
    LONGEST_WORD = 12


cdef struct Hypothesis:
    int32_t rank  # the sort key: the cost plus the node's look-ahead cost
    int32_t cost  # under the joint model
    int32_t state
    int32_t node  # in the English trie; without one, a hash of the letters
    int32_t unit
    int32_t parent  # its index in the previous stack


cdef class StackDecoder:
    cdef Tables tables
    cdef bint only_english
    cdef int width
    cdef int margin
    # One stack for each number of syllables read, best first.
    cdef Hypothesis[:, ::1] stacks
    cdef int depth
    cdef int size  # of the last stack

    cdef void restart(self) noexcept nogil
    cdef int read(self, int syllable, int limit) noexcept nogil
    cdef int word_of(self, int place) noexcept nogil
    cdef int final_cost(self, int place) noexcept nogil
