cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t


# As in models.context.
cdef enum:
    CANDIDATE_TRAITS = 4
    TEMPLATE_WIDTH = 3
    WORD_TRAITS = 8
    MOST_TEMPLATES = 128


# What choosing needs of an option. Those of a word lie side by side, since choosing mostly waits for memory.
cdef struct Row:
    uint32_t[CANDIDATE_TRAITS] traits
    int cost
    int left
    int right
    short homograph
    short is_own


cdef class Candidate:
    cdef Row row


@cython.final
cdef class Option(Candidate):
    cdef str lemma, reading, standard
    cdef dict attributes


@cython.final
cdef class PathWord:
    cdef Row* rows
    cdef int option_count
    cdef int tag
    cdef readonly tuple options
    cdef readonly tuple pos
    cdef readonly bint is_numeral
    cdef readonly bint is_counter
    cdef uint32_t[WORD_TRAITS] traits
    cdef readonly str surface
    cdef bytes cues


@cython.final
cdef class LinearModel:
    cdef const int32_t[:, ::1] templates
    cdef const int32_t[:, ::1] slots

    cdef void find_features(self, const Row* row, list words, int at, uint32_t* features) noexcept
    cdef long long sum_weights(self, const uint32_t* features) noexcept


@cython.final
cdef class Chooser:
    cdef LinearModel model
    cdef int cost_weight
    cdef const uint8_t[:, ::1] connections

    cdef int choose(self, list words, int at) noexcept
    cdef int cost_between(self, const Row* row, list words, int at) noexcept
    cdef int connection(self, int right, int left) noexcept


cdef uint32_t hash_of(str trait) except? 0
cdef Option new_option(sense, str normalized)
cdef PathWord new_word(str surface, int tag, tuple pos, tuple options, bytes cues)
