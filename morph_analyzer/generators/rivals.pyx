"""Tells when a user's word or a corrected phrase is in a text only by accident, as 米原 is in 米原子力空母.

The judge is the model's own analysis of the chunk. Its known words are the rivals of a match that would cut them.
"""

cimport cython

from morph_analyzer.features.chunk cimport NEVER_CUT, word_at
from morph_analyzer.lattice.lattice cimport Edge
from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.text.chunks cimport MAX_CHUNK

import numpy as np

# The model is sure of a word if a cut inside it is less likely than this.
cdef double UNLIKELY_CUT = 0.1


@cython.final
cdef class Rivals:
    def __init__(self):
        self._starts = np.zeros(MAX_CHUNK, np.int32)
        self._ends = np.zeros(MAX_CHUNK, np.int32)
        self._cut_probabilities = np.zeros(MAX_CHUNK + 1)

    cdef void survey(self, Lattice lattice, Viterbi viterbi, Marginals marginals) noexcept nogil:
        """Notes the best path and the marginals of a lattice that was made without the matches."""
        cdef int number, at
        cdef Edge* edge
        for number in range(viterbi.path_length):
            edge = &lattice.edges[viterbi.path[number]]
            for at in range(edge.start, edge.end):
                self._starts[at] = at if edge.word == UNKNOWN else edge.start
                self._ends[at] = at + 1 if edge.word == UNKNOWN else edge.end
                self._cut_probabilities[at] = 0
        for number in range(lattice.size):
            self._cut_probabilities[lattice.edges[number].start] += marginals.probabilities[number]
        self.is_surveyed = True

    cdef bint is_accidental(self, Chunk chunk, int start, int end, bint is_short, bint end_is_sure) noexcept nogil:
        """Whether a match should give way to a known word that it would cut.

        Any match does if it lies inside that word: アイ in アイス. So does one that the lexicon has too, since the model
        has weighed it and found against it: 京都 in 東京都. A new word does only if it is short enough to arise by
        chance, and the model is sure of the rival. With `end_is_sure`, as before an ending, only its start is judged.
        """
        if chunk.cuts[start] == NEVER_CUT or chunk.cuts[end] == NEVER_CUT:
            return True
        if not self.is_surveyed:
            return False
        cdef bint cuts_before = self._starts[start] < start
        cdef bint cuts_after = self._ends[end - 1] > end and not end_is_sure
        if self._ends[start] >= end or word_at(chunk, start, end) != UNKNOWN:
            return cuts_before or cuts_after
        return is_short and (
            cuts_before and self._cut_probabilities[start] < UNLIKELY_CUT
            or cuts_after and self._cut_probabilities[end] < UNLIKELY_CUT
        )


cdef bint may_be_accidental(Chunk chunk, int start, int end) noexcept nogil:
    """Whether any of the lexicon's words lies across either end of a span. If none does, no survey is needed."""
    cdef int at, reach
    for at in range(end):
        if chunk.first_match[at] < chunk.first_match[at + 1]:
            reach = chunk.matches[chunk.first_match[at + 1] - 1].end
            if reach > end or at < start < reach:
                return True
    return False
