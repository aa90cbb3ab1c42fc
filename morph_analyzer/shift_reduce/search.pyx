"""The beam search. Each character joins every candidate's last word, which is then reduced to a tag or left open.

Hypotheses are merged: an open word stands for all the analyses that end where it starts, and takes the best of
them when its tag is known. The reductions that stay in the beam are therefore a lattice, whose best path is the answer.
"""

cimport cython
from libc.stdint cimport INT64_MIN

from morph_analyzer.features.chunk cimport MUST_CUT, NEVER_CUT, PAD, word_at
from morph_analyzer.features.weights cimport BEGIN, LANES
from morph_analyzer.generators.shortlists cimport Candidate, Shortlists, offer
from morph_analyzer.generators.tagger cimport Choice
from morph_analyzer.lattice.lattice cimport Edge, add_edge
from morph_analyzer.lattice.reranker cimport score_edges
from morph_analyzer.lexicon.lexicon cimport NO_TAG, UNKNOWN
from morph_analyzer.shift_reduce.bigrams cimport filtered_cut
from morph_analyzer.shift_reduce.hierarchy cimport HierarchyTagger

import numpy as np

# The filter's decisions, as its trie holds them.
ONLY_SHIFT = NEVER_CUT
ONLY_REDUCE = MUST_CUT


@cython.final
cdef class ShiftReduce(Generator):
    """Keeps `width` candidates. A word is reduced to the beam's β best tags, within its tag margin."""

    def __init__(self, beam, user_words, nat, int width, paths, Trie bigrams not None):
        Generator.__init__(self, beam, user_words, nat)
        self.tagger = HierarchyTagger(paths, beam.tag_margin)
        self.shortlists = Shortlists(width)
        self._bigrams = bigrams
        self._open = np.zeros(width + 1, np.int32)
        self._reductions = Lattice()

    cdef int propose(self, Chunk chunk) except -1 nogil:
        self._search(chunk)
        return self.shortlists.add_words(chunk.length, self.spans)

    cdef int _search(self, Chunk chunk) except -1 nogil:
        cdef int end, number, cut
        self.shortlists.clear(chunk.length)
        self._open[0], self._open_count = 0, 1
        for end in range(1, chunk.length + 1):
            cut = filtered_cut(self._bigrams, chunk, end)
            for number in range(self._open_count):
                if cut != NEVER_CUT:
                    self._reduce(chunk, self._open[number], end)
                if cut != MUST_CUT:
                    self._shift(chunk, self._open[number], end)
            self._take_survivors(end)
        return 0

    cdef void _shift(self, Chunk chunk, int start, int end) noexcept nogil:
        """Offers the word as still open. It scores only its label B so far, since label I scores zero."""
        cdef int rank = 0
        cdef int64_t score = chunk.scores[(PAD + start) * LANES + BEGIN]
        if start:
            while self.shortlists.candidates[start, rank].tag == NO_TAG:
                rank += 1
            score += self.shortlists.candidates[start, rank].score
        offer(self.shortlists, end, Candidate(score, start, UNKNOWN, UNKNOWN, NO_TAG))
        self.candidates += 1

    cdef int _reduce(self, Chunk chunk, int start, int end) except -1 nogil:
        cdef int rank, before, word = word_at(chunk, start, end)
        cdef int count = self.tagger.list_choices(chunk, end, word, True)
        cdef int64_t score
        cdef Choice choice
        cdef Edge edge
        self.tagger.rank(chunk, start, end, word, count)
        self._reductions.clear(0)
        for rank in range(min(count, self.beta)):
            choice = self.tagger.choices[rank]
            if -choice.score <= self.tag_margin:
                add_edge(self._reductions, start, end, word, choice.entry, choice.tag)
        score_edges(chunk, self._reductions)
        for rank in range(self._reductions.size):
            edge = self._reductions.edges[rank]
            score = self._way_in(chunk, start, edge.tag, &before) + edge.score
            offer(self.shortlists, end, Candidate(score, start, word, edge.entry, edge.tag))
        self.candidates += self._reductions.size
        return 0

    cdef void _take_survivors(self, int end) noexcept nogil:
        """Lists the words that the next character joins: those still open, and a new one after any reduction."""
        cdef int rank
        self._open_count = 0
        for rank in range(self.shortlists.sizes[end]):
            if self.shortlists.candidates[end, rank].tag == NO_TAG:
                self._open[self._open_count] = self.shortlists.candidates[end, rank].start
                self._open_count += 1
        if self._open_count < self.shortlists.sizes[end]:
            self._open[self._open_count] = end
            self._open_count += 1

    cdef int64_t _way_in(self, Chunk chunk, int position, int tag, int* rank) noexcept nogil:
        """Returns the best score of an analysis that ends at `position`, going on to `tag`. Sets `rank` to it."""
        cdef int number
        cdef int64_t score, highest = INT64_MIN
        cdef Candidate* before
        if position == 0:
            return chunk.weights.tag_transitions[NO_TAG * chunk.weights.tag_count + tag]
        for number in range(self.shortlists.sizes[position]):
            before = &self.shortlists.candidates[position, number]
            score = before.score + chunk.weights.tag_transitions[before.tag * chunk.weights.tag_count + tag]
            if before.tag != NO_TAG and score > highest:
                highest, rank[0] = score, number
        return highest
