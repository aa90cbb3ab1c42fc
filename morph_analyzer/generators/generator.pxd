from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.rivals cimport Rivals
from morph_analyzer.generators.segmenter cimport Segmenter
from morph_analyzer.generators.shortlists cimport Shortlists
from morph_analyzer.generators.spans cimport Spans
from morph_analyzer.generators.tagger cimport Tagger
from morph_analyzer.generators.user_words cimport UserWords
from morph_analyzer.lattice.lattice cimport Lattice


cdef class Generator:
    cdef readonly Segmenter segmenter
    cdef Tagger tagger
    cdef Spans spans
    # None unless the generator chooses words and tags together, as pruning and shift-reduce do.
    cdef Shortlists shortlists
    cdef UserWords user_words
    cdef Rivals rivals
    cdef int beta
    cdef int tag_margin
    cdef double nat
    # How many of the user's words the chunk holds.
    cdef int claimed
    # How many candidates it has scored since it was made, for experiments.
    cdef readonly long long candidates

    cdef int propose(self, Chunk chunk) except -1 nogil
    cdef int find_words(self, Chunk chunk, bint wide) except -1 nogil
    cdef int tag_words(self, Chunk chunk, bint wide, Lattice lattice) except -1 nogil
