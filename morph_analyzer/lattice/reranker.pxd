from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.features.weights cimport Weights
from morph_analyzer.lattice.lattice cimport Lattice


cdef void score_edges(Chunk chunk, Lattice lattice) noexcept nogil


cdef inline int transition(Weights weights, int previous_tag, int tag) noexcept nogil:
    return weights.tag_transitions[previous_tag * weights.tag_count + tag]
