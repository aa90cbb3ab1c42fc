from libc.stdint cimport int32_t, uint8_t

from morph_analyzer.lattice.lattice cimport Edge, Lattice
from morph_analyzer.lattice.viterbi cimport Viterbi
from morph_analyzer.training.learner cimport Learner


cdef enum:
    NO_WORD = -1


cdef class PathLearner(Learner):
    cdef Lattice lattice
    cdef int32_t[::1] gold_at  # the gold word that starts at each position
    cdef Viterbi _viterbi, _obedient
    cdef int _word_margin, _tag_margin

    cdef void mark_gold(self, int example) noexcept
    cdef int learn_from_lattice(self, int example) except -1
    cdef int learn_from_marks(self, const uint8_t* marks) except -1
    cdef int _search_with_bonus(self, Viterbi viterbi, const uint8_t* marks, int bonus) except -1
    cdef int _update_path(self, Viterbi path, Viterbi other, int step) except -1
    cdef bint is_gold(self, Edge edge) noexcept
    cdef bint _is_gold_span(self, Edge edge) noexcept
    cdef int _update(self, int example) except -1
    cdef int _reward(self, int first, int last) except -1
    cdef int _update_edge(self, int start, int end, int word, int entry, int tag, int step) except -1
