from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.segmenter cimport Segmenter
from morph_analyzer.generators.spans cimport Spans
from morph_analyzer.generators.tagger cimport Tagger
from morph_analyzer.generators.user_words cimport UserWords
from morph_analyzer.lattice.lattice cimport Lattice


cdef class Pipeline:
    cdef readonly Segmenter segmenter
    cdef Tagger tagger
    cdef Spans spans
    cdef UserWords user_words
    cdef int beta
    cdef int tag_margin
    cdef double nat
    # How many of the user's words the chunk holds.
    cdef int claimed

    cdef int find_words(self, Chunk chunk, bint wide) except -1 nogil
    cdef int tag_words(self, Chunk chunk, bint wide, Lattice lattice) except -1 nogil
