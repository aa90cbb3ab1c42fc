from libc.stdint cimport int32_t

from morph_analyzer.features.weights cimport Weights
from morph_analyzer.lattice.lattice cimport Edge, Lattice


cdef class Marginals:
    # For each edge, the probability that the path takes it.
    cdef double[::1] probabilities
    # From first_share[e] on: for each edge that ends where e starts, in sibling order, the probability that a path
    # through e came by it. Times probabilities[e], that is the probability of the pair.
    cdef double[::1] shares
    cdef int32_t[::1] first_share
    cdef double[::1] _log_mass
    cdef int _share_count

    cdef int compute(self, Lattice lattice, Weights weights, double theta) except -1 nogil
    cdef double _gather(self, Lattice lattice, Weights weights, double theta, int position, Edge* after) noexcept nogil
    cdef void _hand_back(self, Lattice lattice, int position, int share, double probability) noexcept nogil
