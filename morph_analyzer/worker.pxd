from libc.stdint cimport int32_t, uint8_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.features.weights cimport Weights
from morph_analyzer.generators.generator cimport Generator
from morph_analyzer.generators.phrases cimport Phrases
from morph_analyzer.generators.user_words cimport UserWords
from morph_analyzer.lattice.lattice cimport Lattice
from morph_analyzer.lattice.marginals cimport Marginals
from morph_analyzer.lattice.viterbi cimport Viterbi
from morph_analyzer.text.folding cimport FoldedText
from morph_analyzer.transliteration.projector cimport Projector


cdef struct Word:
    double probability
    int32_t start  # in the folded text
    int32_t end
    int32_t source_start  # in the caller's text
    int32_t source_end
    int32_t entry
    int32_t tag


cdef class Worker:
    cdef readonly FoldedText text
    cdef readonly Chunk chunk
    cdef readonly Lattice lattice
    cdef readonly Generator generator
    cdef Projector projector
    cdef Viterbi viterbi
    cdef Marginals marginals
    cdef Weights weights
    cdef UserWords user_words
    cdef Phrases phrases
    cdef double calibration
    cdef const uint8_t[::1] content_tags
    # The results of the last call, in order of start.
    cdef Word[::1] words
    cdef int word_count
    cdef int _position

    cpdef load(self, str text)
    cdef int next_chunk(self) except -1 nogil
    cdef int _survey_rivals(self) except -1 nogil
    cdef int _score_words(self, bint wide, bint needs_tags) except -1 nogil
    cdef int build_lattice(self, bint wide, bint needs_tags=*) except -1 nogil
    cdef int find_best_path(self, bint content_only, bint needs_tags=*) except -1 nogil
    cdef int find_words(self, double theta, double floor, bint content_only, bint by_tag) except -1 nogil
    cdef int _add_likely_words(self, double floor, bint content_only, bint by_tag) except -1 nogil
    cdef int _add(self, int start, int end, int entry, int tag, double probability) except -1 nogil
