from libc.stdint cimport int32_t, int64_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.generator cimport Generator
from morph_analyzer.lattice.lattice cimport Lattice
from morph_analyzer.lexicon.trie cimport Trie


cdef class ShiftReduce(Generator):
    cdef Trie _bigrams
    # The start positions of the open words: those in the beam that have no tag yet.
    cdef int32_t[::1] _open
    cdef int _open_count
    cdef Lattice _reductions

    cdef int _search(self, Chunk chunk) except -1 nogil
    cdef void _shift(self, Chunk chunk, int start, int end) noexcept nogil
    cdef int _reduce(self, Chunk chunk, int start, int end) except -1 nogil
    cdef void _take_survivors(self, int end) noexcept nogil
    cdef int64_t _way_in(self, Chunk chunk, int position, int tag, int* rank) noexcept nogil
