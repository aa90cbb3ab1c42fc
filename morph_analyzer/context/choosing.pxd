cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t


# As in models.context.
cdef enum:
    CANDIDATE_TRAITS = 4
    TEMPLATE_WIDTH = 3
    WORD_TRAITS = 8
    MOST_TEMPLATES = 128


cdef class Candidate:
    cdef uint32_t[CANDIDATE_TRAITS] traits


cdef class Option(Candidate):
    cdef readonly tuple details
    cdef readonly dict attributes
    cdef readonly bint is_own
    cdef int homograph
    cdef readonly int cost
    cdef int left
    cdef int right


cdef class PathWord:
    cdef readonly str surface
    cdef readonly tuple pos
    cdef readonly list options
    cdef readonly bint is_numeral
    cdef readonly bint is_counter
    cdef int tag
    cdef bytes cues
    cdef uint32_t[WORD_TRAITS] traits


@cython.final
cdef class LinearModel:
    cdef const int32_t[:, ::1] templates
    cdef const int32_t[:, ::1] slots

    cpdef long long score(self, Candidate candidate, list words, int at)
    cdef uint32_t feature(self, int template, Candidate candidate, list words, int at) noexcept
    cdef int weight(self, uint32_t feature) noexcept


@cython.final
cdef class Chooser:
    cdef LinearModel model
    cdef int cost_weight
    cdef const uint8_t[:, ::1] connections

    cpdef Option choose(self, list words, int at)
    cdef int cost_between(self, Option option, list words, int at) noexcept
    cdef int connection(self, int right, int left) noexcept
