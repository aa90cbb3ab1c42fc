"""The words of the α best segmentations, then the β best tags of each: Kaji and Kitsuregawa (2014), algorithm 2."""

cimport cython

from morph_analyzer.features.chunk cimport MUST_CUT, Chunk, Match
from morph_analyzer.generators.generator cimport Generator
from morph_analyzer.generators.spans cimport add_span


@cython.final
cdef class Pipeline(Generator):
    cdef int _long_word

    def __init__(self, beam, user_words, double nat):
        Generator.__init__(self, beam, user_words, nat)
        self._long_word = beam.long_word

    cdef int propose(self, Chunk chunk) except -1 nogil:
        self.segmenter.add_words(chunk, self.spans)
        if self._long_word:
            self._add_long_words(chunk)
        self.candidates += self.spans.size
        return 0

    cdef int _add_long_words(self, Chunk chunk) except -1 nogil:
        """Adds the lexicon's long words that the best segmentation cuts up, as it does an emoticon.

        Such a word is many changes of label away from the best, so no beam of a useful size would reach it.
        """
        cdef int start, number
        cdef Match match
        for start in range(chunk.length):
            if not self.segmenter.labels[0, start]:
                continue
            for number in reversed(range(chunk.first_match[start], chunk.first_match[start + 1])):
                match = chunk.matches[number]
                if match.end - start < self._long_word:
                    break
                if self.segmenter.labels[0, match.end] and not must_be_cut(chunk, start, match.end):
                    add_span(self.spans, start, match.end, match.entry, True)
        return 0


cdef inline bint must_be_cut(Chunk chunk, int start, int end) noexcept nogil:
    cdef int at
    for at in range(start + 1, end):
        if chunk.cuts[at] == MUST_CUT:
            return True
    return False
