from libc.stdint cimport int32_t, uint8_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.segmenter cimport Segmenter
from morph_analyzer.generators.spans cimport Spans
from morph_analyzer.lattice.lattice cimport Lattice
from morph_analyzer.lattice.viterbi cimport Viterbi
from morph_analyzer.lexicon.trie cimport Trie


cdef class UserWords:
    cdef readonly Trie trie
    cdef readonly bint has_full_stops
    cdef const uint8_t[::1] tags
    # The parts of word w end at the offsets part_ends[first_part[w]:first_part[w + 1]].
    cdef const int32_t[::1] first_part
    cdef const int32_t[::1] part_ends

    cdef int claim(self, Chunk chunk, Segmenter segmenter, Spans spans) except -1 nogil
    cdef int add_parts(self, Chunk chunk, Spans spans, double nat) except -1 nogil
    cdef int weigh(self, Chunk chunk, Lattice lattice, Viterbi viterbi, double nat) except -1 nogil
