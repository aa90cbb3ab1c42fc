from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.features.weights cimport Weights
from morph_analyzer.lattice.lattice cimport NO_LINK, Edge, Lattice


cdef void score_edges(Chunk chunk, Lattice lattice) noexcept nogil
cdef object list_transitions(Lattice lattice, Weights weights)


cdef inline int transition(Lattice lattice, Weights weights, const Edge* before, const Edge* after) noexcept nogil:
    cdef int tags = before.tag * weights.tag_count + after.tag, link = after.link
    cdef int score = weights.tag_transitions[tags] + weights.connections[before.right, after.left]
    while link != NO_LINK:
        if &lattice.edges[lattice.links[link].before] == before:
            return score + lattice.links[link].score
        link = lattice.links[link].sibling
    return score
