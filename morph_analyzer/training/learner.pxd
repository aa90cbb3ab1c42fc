from libc.stdint cimport int32_t, uint8_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.text.folding cimport FoldedText
from morph_analyzer.training.perceptron cimport Perceptron


cdef struct GoldWord:
    int32_t start  # in its chunk
    int32_t end
    int32_t word
    int32_t entry
    int32_t tag
    int32_t is_rare


cdef class Learner:
    cdef Perceptron perceptron
    cdef Chunk chunk
    # The gold words of chunk c are words[first_word[c]:first_word[c + 1]].
    cdef const GoldWord[::1] words
    cdef const int32_t[::1] first_word
    cdef FoldedText _text, _marked_text
    cdef const int32_t[:, ::1] _chunk_spans, _marked_spans
    cdef const uint8_t[::1] _marks

    cdef int learn(self, int example) except -1
    cdef int learn_marked(self, int example, const uint8_t* marks) except -1
    cdef int _load(self, FoldedText text, const int32_t[:, ::1] spans, int number) except -1
