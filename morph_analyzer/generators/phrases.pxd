from libc.stdint cimport int32_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.rivals cimport Rivals
from morph_analyzer.lexicon.trie cimport Trie


cdef class Phrases:
    cdef readonly dict weights
    # From a phrase to the place in `_weights` where its own start.
    cdef Trie _trie
    cdef const int32_t[::1] _weights

    cdef bint occur_in(self, Chunk chunk) noexcept nogil
    cdef void score(self, Chunk chunk, Rivals rivals, double nat) noexcept nogil
