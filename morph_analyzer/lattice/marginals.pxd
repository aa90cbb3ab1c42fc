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
    # shares[first_share[e]:] has P(previous edge | e) for each edge that ends where e starts, in sibling order.
    # Multiplied by probabilities[e], that gives the joint probability of the two edges.
    cdef double[::1] shares
    cdef int32_t[::1] first_share
    # For each edge, the mass of the paths that end with it.
    cdef Mass[::1] _masses
    # The edges that end at the current position, and the score of the best path through each.
    cdef int32_t[::1] _before
    cdef int64_t[::1] _scores
    cdef int _share_count
    cdef double _theta
    # Tables of exp(-θ × loss), by the low and the high byte of the loss: a score's gap to the best.
    cdef double[TABLE_SIZE] _fine, _coarse

    cdef int compute(self, Lattice lattice, Weights weights, double theta) except -1 nogil
    cdef void _set_theta(self, double theta) noexcept nogil
    cdef int _list_edges_before(self, Lattice lattice, int position) except -1 nogil
    cdef Mass _gather(self, Lattice lattice, Weights weights, int count, const Edge* after) noexcept nogil
    cdef void _hand_back(self, Lattice lattice, int position, int share, double probability) noexcept nogil
