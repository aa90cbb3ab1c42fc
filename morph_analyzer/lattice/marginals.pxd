from libc.stdint cimport int32_t, int64_t

from morph_analyzer.features.weights cimport Weights
from morph_analyzer.lattice.lattice cimport Edge, Lattice


cdef enum:
    TABLE_SIZE = 256


# The sum of exp(θ × score) over some paths, as factor × exp(θ × score). The factor is at least 1.
cdef struct Mass:
    int64_t score
    double factor


cdef class Marginals:
    # For each edge, the probability that the path takes it.
    cdef double[::1] probabilities
    # From first_share[e] on: for each edge that ends where e starts, in sibling order, the probability that a path
    # through e came by it. Times probabilities[e], that is the probability of the pair.
    cdef double[::1] shares
    cdef int32_t[::1] first_share
    # For each edge, the mass of the paths that end with it.
    cdef Mass[::1] _masses
    # The edges that end at the position in hand, and the score of the way through each.
    cdef int32_t[::1] _before
    cdef int64_t[::1] _scores
    cdef int _share_count
    cdef double _theta
    # exp(-θ × loss) for each low byte of a loss, and for each high byte.
    cdef double[TABLE_SIZE] _fine, _coarse

    cdef int compute(self, Lattice lattice, Weights weights, double theta) except -1 nogil
    cdef void _set_theta(self, double theta) noexcept nogil
    cdef int _list_edges_before(self, Lattice lattice, int position) except -1 nogil
    cdef Mass _gather(self, Lattice lattice, Weights weights, int count, const Edge* after) noexcept nogil
    cdef void _hand_back(self, Lattice lattice, int position, int share, double probability) noexcept nogil
