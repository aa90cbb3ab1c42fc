"""The tagged candidate words of one chunk. Every edge lies on a path from the chunk's start to its end."""

cimport cython

from morph_analyzer.text.chunks cimport MAX_CHUNK

import numpy as np

from morph_analyzer.buffers import grown

EDGE = np.dtype([
    *((name, "i4") for name in ("start", "end", "word", "entry", "tag", "score")),
    ("left", "i2"), ("right", "i2"), ("sibling", "i4"), ("link", "i4"),
])
LINK = np.dtype([(name, "i4") for name in ("before", "score", "sibling")])


@cython.final
cdef class Lattice:
    def __init__(self):
        self.edges = np.zeros(MAX_CHUNK, EDGE)
        self.ending_at = np.zeros(MAX_CHUNK + 1, np.int32)
        self.links = np.zeros(64, LINK)
        self.boundary.link = NO_LINK

    cdef void clear(self, int length) noexcept nogil:
        cdef int at
        self.length, self.size, self.link_count = length, 0, 0
        for at in range(length + 1):
            self.ending_at[at] = NO_EDGE

    cdef int grow(self) except -1 nogil:
        with gil:
            self.edges = grown(self.edges, self.size + 1)
        return 0

    cdef int add_link(self, int before, int after, int score) except -1 nogil:
        if self.link_count == self.links.shape[0]:
            with gil:
                self.links = grown(self.links, self.link_count + 1)
        self.links[self.link_count] = Link(before, score, self.edges[after].link)
        self.edges[after].link = self.link_count
        self.link_count += 1
        return 0

    def copy_edges(self):
        return self.edges.base[:self.size].copy()
