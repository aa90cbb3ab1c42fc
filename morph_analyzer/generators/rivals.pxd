from libc.stdint cimport int32_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.lattice.lattice cimport Lattice
from morph_analyzer.lattice.marginals cimport Marginals
from morph_analyzer.lattice.viterbi cimport Viterbi


cdef class Rivals:
    # False if the chunk has not been analysed, because no known word lies across the end of a match.
    cdef bint is_surveyed
    # For each character, the span of the known word that holds it on the best path; or its own span, if there is none.
    cdef int32_t[::1] _starts, _ends
    # For each position, the probability that a word starts there.
    cdef double[::1] _cut_probabilities

    cdef void survey(self, Lattice lattice, Viterbi viterbi, Marginals marginals) noexcept nogil
    cdef bint is_accidental(self, Chunk chunk, int start, int end, bint is_short, bint end_is_sure) noexcept nogil


cdef bint may_be_accidental(Chunk chunk, int start, int end) noexcept nogil
