"""Forward-backward: the probability of each edge when a path's is proportional to exp(θ × its score).

The forward pass works with logarithms and notes what share of each edge's mass came by each predecessor. The backward
pass hands probability back along those shares, so it needs no exponentials, cannot overflow, and adds up to 1.
"""

cimport cython
from libc.math cimport INFINITY, exp, log

from morph_analyzer.lattice.lattice cimport NO_EDGE
from morph_analyzer.lattice.reranker cimport transition

import numpy as np

from morph_analyzer.buffers import grown

# Scores are integers, so at this θ the smallest difference already makes a ratio of zero; a higher one could overflow.
cdef double HIGHEST_THETA = 1000
# A lower exponent gives a subnormal number or zero, and is slow about it.
cdef double LOWEST_EXPONENT = -700


@cython.final
cdef class Marginals:
    def __init__(self):
        self.probabilities = np.zeros(1024)
        self.first_share = np.zeros(1024, np.int32)
        self._log_mass = np.zeros(1024)
        self.shares = np.zeros(8192)

    cdef int compute(self, Lattice lattice, Weights weights, double theta) except -1 nogil:
        """`theta` is per unit of score: the caller's θ times the model's calibration."""
        cdef int edge, size = lattice.size, last_shares
        theta = min(theta, HIGHEST_THETA)
        if size > self.probabilities.shape[0]:
            with gil:
                self.probabilities = grown(self.probabilities, size)
                self.first_share = grown(self.first_share, size)
                self._log_mass = grown(self._log_mass, size)

        self._share_count = 0
        for edge in range(size):
            if self._share_count + 2 * size > self.shares.shape[0]:
                with gil:
                    self.shares = grown(self.shares, self._share_count + 2 * size)
            self.probabilities[edge] = 0
            self.first_share[edge] = self._share_count
            self._log_mass[edge] = theta * lattice.edges[edge].score + self._gather(
                lattice, weights, theta, lattice.edges[edge].start, &lattice.edges[edge]
            )
        last_shares = self._share_count
        self._gather(lattice, weights, theta, lattice.length, &lattice.boundary)

        self._hand_back(lattice, lattice.length, last_shares, 1)
        for edge in reversed(range(size)):
            # Rounding may leave a certain edge a hair above 1.
            self.probabilities[edge] = min(self.probabilities[edge], 1)
            self._hand_back(lattice, lattice.edges[edge].start, self.first_share[edge], self.probabilities[edge])
        return 0

    cdef double _gather(self, Lattice lattice, Weights weights, double theta, int position, Edge* after) noexcept nogil:
        """The log mass of all paths that reach `position` and go on with `after`. Appends their shares."""
        cdef int edge = lattice.ending_at[position], first = self._share_count, last = first, share
        cdef double mass, highest = -INFINITY, total = 0, scale
        if position == 0:
            return theta * transition(lattice, weights, &lattice.boundary, after)
        while edge != NO_EDGE:
            mass = self._log_mass[edge] + theta * transition(lattice, weights, &lattice.edges[edge], after)
            self.shares[last] = mass
            highest = max(highest, mass)
            last += 1
            edge = lattice.edges[edge].sibling
        self._share_count = last
        if last == first + 1:
            self.shares[first] = 1
            return highest
        for share in range(first, last):
            mass = self.shares[share] - highest
            mass = exp(mass) if mass > LOWEST_EXPONENT else 0
            self.shares[share] = mass
            total += mass
        scale = 1 / total
        for share in range(first, last):
            self.shares[share] *= scale
        return highest + log(total)

    cdef void _hand_back(self, Lattice lattice, int position, int share, double probability) noexcept nogil:
        cdef int edge = lattice.ending_at[position]
        while edge != NO_EDGE:
            self.probabilities[edge] += probability * self.shares[share]
            share += 1
            edge = lattice.edges[edge].sibling
