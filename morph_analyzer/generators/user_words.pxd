from libc.stdint cimport int32_t, uint8_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.rivals cimport Rivals
from morph_analyzer.generators.spans cimport Spans
from morph_analyzer.lattice.lattice cimport Lattice
from morph_analyzer.lattice.viterbi cimport Viterbi
from morph_analyzer.lexicon.trie cimport Trie


cdef class UserWords:
    cdef readonly Trie trie
    cdef readonly bint has_full_stops
    cdef const uint8_t[::1] tags
    # For an inflected form, the lexicon's entry for the same form of a common word; otherwise UNKNOWN.
    cdef const int32_t[::1] analogues
    # Unless needs[w] is 0, word w must be followed by a key of `followers` whose value has that bit.
    cdef Trie followers
    cdef const uint8_t[::1] needs
    # The parts of word w end at the offsets part_ends[first_part[w]:first_part[w + 1]].
    cdef const int32_t[::1] first_part
    cdef const int32_t[::1] part_ends

    cdef bint are_contested(self, Chunk chunk) noexcept nogil
    cdef int claim(self, Chunk chunk, Rivals rivals, Spans spans) except -1 nogil
    cdef bint _is_followed(self, Chunk chunk, int end, int need) noexcept nogil
    cdef void connect(self, Chunk chunk, Lattice lattice) noexcept nogil
    cdef int add_parts(self, Chunk chunk, Spans spans, double nat) except -1 nogil
    cdef int weigh(self, Chunk chunk, Lattice lattice, Viterbi viterbi, double nat) except -1 nogil


cdef void favour_cut(Chunk chunk, int position, int score) noexcept nogil
