from libc.stdint cimport int16_t, int32_t


cdef enum:
    NO_EDGE = -1
    NO_LINK = -1


cdef struct Edge:
    int32_t start
    int32_t end
    int32_t word  # the span's first entry in the lexicon, or negative
    int32_t entry
    int32_t tag
    int32_t score
    int16_t left  # its connection classes
    int16_t right
    int32_t sibling  # the next edge with the same end
    int32_t link  # the first Link to it from a preceding edge, or NO_LINK


# A score for one pair of edges, on top of the transition between their tags. Few pairs have one.
cdef struct Link:
    int32_t before
    int32_t score
    int32_t sibling  # the next link to the same edge


cdef class Lattice:
    cdef readonly int length
    cdef readonly int size
    # In order of start. The edges of one span follow each other, and several may have one tag.
    cdef Edge[::1] edges
    # For each position, the first of the edges that end there.
    cdef int32_t[::1] ending_at
    # Stands before the first edge of a path and after its last. Its tag and classes are zero.
    cdef Edge boundary
    cdef Link[::1] links
    cdef int link_count

    cdef void clear(self, int length) noexcept nogil
    cdef int grow(self) except -1 nogil
    cdef int add_link(self, int before, int after, int score) except -1 nogil


cdef inline int add_edge(Lattice lattice, int start, int end, int word, int entry, int tag) except -1 nogil:
    if lattice.size == lattice.edges.shape[0]:
        lattice.grow()
    lattice.edges[lattice.size] = Edge(start, end, word, entry, tag, 0, 0, 0, lattice.ending_at[end], NO_LINK)
    lattice.ending_at[end] = lattice.size
    lattice.size += 1
    return 0


cdef inline bint same_span(Lattice lattice, int one, int other) noexcept nogil:
    return lattice.edges[one].end == lattice.edges[other].end and lattice.edges[one].start == lattice.edges[other].start


cdef inline bint same_word(Lattice lattice, int one, int other) noexcept nogil:
    return same_span(lattice, one, other) and lattice.edges[one].tag == lattice.edges[other].tag
