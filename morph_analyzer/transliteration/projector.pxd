from libc.stdint cimport int8_t, int32_t, int64_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.spans cimport Spans
from morph_analyzer.lattice.lattice cimport Lattice
from morph_analyzer.transliteration.runs cimport Run, RunCache
from morph_analyzer.models.transliteration.tables cimport Tables


# The features of a word, in the order of `model.WORD_FEATURES`.
cdef enum:
    WORD, CHARACTERS, ONE_SYLLABLE, TWO_SYLLABLES, THREE_SYLLABLES, WHOLE_RUN, TWO_KNOWN_WORDS, ENDS_RUN, BROKEN
    RERANKER_SCORE
    IN_SOURCE, SOURCE_UNIGRAM, SPELLING_COST
    HAS_ENGLISH, ENGLISH_UNIGRAM, ENGLISH_LENGTH, CHANNEL_COST, CHANNEL_RATE, ENGLISH_GAIN, FIRST_GAIN, ENGLISH_LOSS
    CLOSED_COMPOUND
    WORD_FEATURES

# Where their weights are: those for unknown words, those for known words, then the two for pairs.
cdef enum:
    SOURCE_BIGRAM = 2 * WORD_FEATURES
    ENGLISH_BIGRAM = SOURCE_BIGRAM + 1
    FEATURES = ENGLISH_BIGRAM + 1


# The features of an edge that lies inside a run of loanword syllables.
cdef struct Note:
    int32_t edge
    int32_t first_weight
    int32_t added  # to its score
    int32_t source_word
    int32_t english_word
    float features[WORD_FEATURES]


# Two adjacent such edges that form a bigram in the source language or in English.
cdef struct Bigram:
    int32_t before
    int32_t after
    float source
    float english


cdef class Projector:
    cdef Tables tables
    cdef RunCache cache
    cdef int script
    # The features' weights in nats, and the integer score of one nat.
    cdef const double[::1] weights
    cdef double nat
    # Of the current chunk. For each position in a run, the syllable that starts there, or -1.
    cdef Run[::1] runs
    cdef int run_count
    cdef int8_t[::1] syllable_at
    cdef int64_t[:, ::1] best_scores
    cdef Note[::1] notes
    cdef int note_count
    cdef Bigram[::1] bigrams
    cdef int bigram_count

    cdef int add_words(self, Chunk chunk, Spans spans) except -1 nogil
    cdef int score(self, Lattice lattice) except -1 nogil
