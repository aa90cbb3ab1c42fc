from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.features.weights cimport Weights
from morph_analyzer.lattice.lattice cimport Edge, Lattice


cdef void score_edges(Chunk chunk, Lattice lattice) noexcept nogil
cdef object list_transitions(Lattice lattice, Weights weights)


cdef inline int transition(Weights weights, const Edge* before, const Edge* after) noexcept nogil:
    cdef int tags = before.tag * weights.tag_count + after.tag
    return weights.tag_transitions[tags] + weights.connections[before.right, after.left]
