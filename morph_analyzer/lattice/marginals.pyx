"""Forward-backward: the probability of each edge when a path's is proportional to exp(θ × its score).

The forward pass keeps each edge's forward mass relative to its Viterbi score, so it needs only the exponentials of
integer score gaps, which come from a table. It records each predecessor's share of that mass. The backward pass
distributes probability along those shares, so it cannot overflow, and sums to 1.
"""

cimport cython
from libc.math cimport exp, log
from libc.stdint cimport INT64_MIN, uint64_t

from morph_analyzer.lattice.lattice cimport NO_EDGE
from morph_analyzer.lattice.reranker cimport transition

import numpy as np

from morph_analyzer.buffers import grown

MASS = np.dtype([("score", "i8"), ("factor", "f8")])

# Scores are integers, so a θ beyond these changes nothing. Within them, neither part of a mass can overflow.
cdef double LOWEST_THETA = 1e-14, HIGHEST_THETA = 500
cdef double HIGHEST_FACTOR = 1e30
# A lower exponent gives a subnormal number or zero, and is slow about it.
cdef double LOWEST_EXPONENT = -700


@cython.final
cdef class Marginals:
    def __init__(self):
        self.probabilities = np.zeros(1024)
        self.first_share = np.zeros(1024, np.int32)
        self._masses = np.zeros(1024, MASS)
        self._before = np.zeros(1024, np.int32)
        self._scores = np.zeros(1024, np.int64)
        self.shares = np.zeros(8192)

    cdef int compute(self, Lattice lattice, Weights weights, double theta) except -1 nogil:
        """`theta` is per unit of score: the caller's θ times the model's calibration."""
        cdef int edge, last_shares, size = lattice.size, position = 0, count = 0
        cdef Edge* after
        self._set_theta(min(max(theta, LOWEST_THETA), HIGHEST_THETA))
        if size > self.probabilities.shape[0]:
            with gil:
                self.probabilities = grown(self.probabilities, size)
                self.first_share = grown(self.first_share, size)
                self._masses = grown(self._masses, size)
                self._before = grown(self._before, size)
                self._scores = grown(self._scores, size)

        self._share_count = 0
        for edge in range(size):
            after = &lattice.edges[edge]
            if after.start != position:
                position = after.start
                count = self._list_edges_before(lattice, position)
            if self._share_count + 2 * size > self.shares.shape[0]:
                with gil:
                    self.shares = grown(self.shares, self._share_count + 2 * size)
            self.probabilities[edge] = 0
            self.first_share[edge] = self._share_count
            if position == 0:
                self._masses[edge] = Mass(after.score + transition(lattice, weights, &lattice.boundary, after), 1)
            else:
                self._masses[edge] = self._gather(lattice, weights, count, after)
        last_shares = self._share_count
        self._gather(lattice, weights, self._list_edges_before(lattice, lattice.length), &lattice.boundary)

        self._hand_back(lattice, lattice.length, last_shares, 1)
        for edge in reversed(range(size)):
            # Rounding may leave a certain edge a hair above 1.
            self.probabilities[edge] = min(self.probabilities[edge], 1)
            self._hand_back(lattice, lattice.edges[edge].start, self.first_share[edge], self.probabilities[edge])
        return 0

    cdef void _set_theta(self, double theta) noexcept nogil:
        cdef int loss
        if theta != self._theta:
            self._theta = theta
            for loss in range(TABLE_SIZE):
                self._fine[loss], self._coarse[loss] = decay(theta * loss), decay(theta * loss * TABLE_SIZE)

    cdef inline int _list_edges_before(self, Lattice lattice, int position) except -1 nogil:
        cdef int edge = lattice.ending_at[position], count = 0
        while edge != NO_EDGE:
            self._before[count] = edge
            count += 1
            edge = lattice.edges[edge].sibling
        return count

    cdef Mass _gather(self, Lattice lattice, Weights weights, int count, const Edge* after) noexcept nogil:
        """Returns the forward mass of `after`, from the `count` edges in `_before`, and appends their shares of it."""
        cdef int number, edge, first = self._share_count
        cdef int64_t score, best = INT64_MIN
        cdef uint64_t loss
        cdef double share, total = 0, scale
        for number in range(count):
            edge = self._before[number]
            score = self._masses[edge].score + transition(lattice, weights, &lattice.edges[edge], after)
            self._scores[number] = score
            best = max(best, score)
        for number in range(count):
            loss = best - self._scores[number]
            if loss < TABLE_SIZE * TABLE_SIZE:
                share = self._coarse[loss // TABLE_SIZE] * self._fine[loss % TABLE_SIZE]
            else:
                share = decay(self._theta * loss)
            share *= self._masses[self._before[number]].factor
            self.shares[first + number] = share
            total += share
        scale = 1 / total
        for number in range(count):
            self.shares[first + number] *= scale
        self._share_count += count
        if total > HIGHEST_FACTOR:
            score = <int64_t>(log(total) / self._theta)
            best, total = best + score, total * exp(-self._theta * score)
        return Mass(best + after.score, total)

    cdef void _hand_back(self, Lattice lattice, int position, int share, double probability) noexcept nogil:
        cdef int edge = lattice.ending_at[position]
        while edge != NO_EDGE:
            self.probabilities[edge] += probability * self.shares[share]
            share += 1
            edge = lattice.edges[edge].sibling


cdef inline double decay(double loss) noexcept nogil:
    return exp(-loss) if -loss > LOWEST_EXPONENT else 0
