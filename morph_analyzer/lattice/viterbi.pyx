"""The best path through a scored lattice."""

cimport cython
from libc.stdint cimport INT64_MIN

from morph_analyzer.lattice.lattice cimport NO_EDGE, Edge
from morph_analyzer.lattice.reranker cimport transition
from morph_analyzer.text.chunks cimport MAX_CHUNK

import numpy as np

from morph_analyzer.buffers import grown


@cython.final
cdef class Viterbi:
    def __init__(self):
        self.path = np.zeros(MAX_CHUNK, np.int32)
        self.scores = np.zeros(MAX_CHUNK, np.int64)
        self.previous = np.zeros(MAX_CHUNK, np.int32)

    cdef int search(self, Lattice lattice, Weights weights) except -1 nogil:
        cdef int edge, last, at
        cdef int64_t score
        if lattice.size > self.scores.shape[0]:
            with gil:
                self.scores = grown(self.scores, lattice.size)
                self.previous = grown(self.previous, lattice.size)
        for edge in range(lattice.size):
            self.previous[edge] = best_way_in(
                self, lattice, weights, lattice.edges[edge].start, &lattice.edges[edge], &score
            )
            self.scores[edge] = score + lattice.edges[edge].score

        last = edge = best_way_in(self, lattice, weights, lattice.length, &lattice.boundary, &score)
        self.path_length = 0
        while edge != NO_EDGE:
            self.path_length += 1
            edge = self.previous[edge]
        for at in reversed(range(self.path_length)):
            self.path[at] = last
            last = self.previous[last]
        return 0


cdef inline int best_way_in(
    Viterbi viterbi, Lattice lattice, Weights weights, int position, const Edge* following, int64_t* best_score
) noexcept nogil:
    cdef int edge = lattice.ending_at[position], best = NO_EDGE
    cdef int64_t score, highest = INT64_MIN
    if position == 0:
        highest = transition(lattice, weights, &lattice.boundary, following)
    while edge != NO_EDGE:
        score = viterbi.scores[edge] + transition(lattice, weights, &lattice.edges[edge], following)
        if score > highest:
            highest, best = score, edge
        edge = lattice.edges[edge].sibling
    best_score[0] = highest
    return best
