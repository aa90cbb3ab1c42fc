"""At each character, scores every tagged word of up to K characters that ends there, and keeps the k best.

This is Kaji and Kitsuregawa (2014), algorithm 1, which names no score. So that only the search differs, ours is the
pipeline's: the segmenter's score for the best labelling that ends with the word, less the tag's gap to the best tag.
"""

cimport cython
from libc.stdint cimport int64_t

from morph_analyzer.features.chunk cimport MUST_CUT, NEVER_CUT, PAD, Chunk, word_at
from morph_analyzer.features.weights cimport GENERATOR_BEGIN, LANES
from morph_analyzer.generators.generator cimport Generator
from morph_analyzer.generators.shortlists cimport Candidate, Shortlists, offer
from morph_analyzer.generators.tagger cimport Choice


@cython.final
cdef class Pruning(Generator):
    cdef int _longest

    def __init__(self, beam, user_words, nat, int longest, int kept):
        Generator.__init__(self, beam, user_words, nat)
        self.shortlists = Shortlists(kept)
        self._longest = longest

    cdef int propose(self, Chunk chunk) except -1 nogil:
        cdef int start, end
        self.shortlists.clear(chunk.length)
        for end in range(1, chunk.length + 1):
            if chunk.cuts[end] == NEVER_CUT:
                continue
            for start in reversed(range(end)):
                # A Latin word or a user's word cannot be cut, so the shortest word is kept whatever its length.
                if end - start > self._longest and self.shortlists.sizes[end]:
                    break
                if chunk.cuts[start] != NEVER_CUT:
                    self._offer_word(chunk, start, end)
                if chunk.cuts[start] == MUST_CUT:
                    break
        return self.shortlists.add_words(chunk.length, self.spans)

    cdef void _offer_word(self, Chunk chunk, int start, int end) noexcept nogil:
        cdef int rank, word = word_at(chunk, start, end), count = self.tagger.list_choices(chunk, end, word, True)
        cdef int64_t score = labels_score(chunk, start, end)
        cdef Choice choice
        self.candidates += 1
        self.tagger.rank(chunk, start, end, word, count)
        score += (self.shortlists.candidates[start, 0].score if start else 0) - self.tagger.choices[0].score
        for rank in range(count):
            choice = self.tagger.choices[rank]
            offer(self.shortlists, end, Candidate(score + choice.score, start, word, choice.entry, choice.tag))


cdef inline int labels_score(Chunk chunk, int start, int end) noexcept nogil:
    """The segmenter's score for B I … I, and for going on to the next word's B."""
    cdef int i_i = chunk.weights.label_transitions[0], i_b = chunk.weights.label_transitions[1]
    cdef int b_i = chunk.weights.label_transitions[2], b_b = chunk.weights.label_transitions[3]
    cdef int begin = chunk.scores[(PAD + start) * LANES + GENERATOR_BEGIN]
    return begin + (b_b if end - start == 1 else b_i + (end - start - 2) * i_i + i_b)
