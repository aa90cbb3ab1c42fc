"""Section 5: trains the reranker, a structured perceptron over lattices to which the gold edges are added."""

cimport cython
from libc.stdint cimport int32_t

from morph_analyzer.features.chunk cimport PAD
from morph_analyzer.features.weights cimport BEGIN, END, LANES, RERANKER, SINGLE
from morph_analyzer.lattice.lattice cimport Edge, Lattice, add_edge
from morph_analyzer.lattice.reranker cimport score_edges
from morph_analyzer.lattice.viterbi cimport Viterbi
from morph_analyzer.lexicon.lexicon cimport NO_TAG
from morph_analyzer.text.chunks cimport MAX_CHUNK
from morph_analyzer.training.learner cimport GoldWord, Learner

import numpy as np

cdef int NO_WORD = -1


@cython.final
cdef class RerankerLearner(Learner):
    """`lattices` has, for each chunk, the arrays of edges to learn from.

    The gold path must win by `word_margin` for each wrong word of a rival, and by `tag_margin` for each wrong tag.
    """

    cdef list _lattices
    cdef Lattice _lattice
    cdef Viterbi _viterbi
    cdef int32_t[::1] _gold_at  # the gold word that starts at each position
    cdef int _word_margin, _tag_margin

    def __init__(self, perceptron, examples, list lattices, int word_margin, int tag_margin):
        Learner.__init__(self, perceptron, examples)
        self._lattices = lattices
        self._lattice = Lattice()
        self._viterbi = Viterbi()
        self._gold_at = np.zeros(MAX_CHUNK, np.int32)
        self._word_margin = word_margin
        self._tag_margin = tag_margin

    cdef int learn(self, int example) except -1:
        cdef int number
        self._gold_at[:self.chunk.length] = NO_WORD
        for number in range(self.first_word[example], self.first_word[example + 1]):
            self._gold_at[self.words[number].start] = number
        for edges in self._lattices[example]:
            self._build(edges)
            self._viterbi.search(self._lattice, self.perceptron.weights)
            if self._update(example):
                self.perceptron.update_characters(self.chunk)
                # The characters' scores are out of date now; the next epoch comes back to the other lattices.
                break
        return 0

    cdef int _build(self, const Edge[::1] edges) except -1:
        cdef int start, number = 0
        cdef GoldWord gold
        cdef Edge edge
        self._lattice.clear(self.chunk.length)
        for start in range(self.chunk.length):
            if self._gold_at[start] != NO_WORD:
                gold = self.words[self._gold_at[start]]
                add_edge(self._lattice, start, gold.end, gold.word, gold.entry, gold.tag)
            while number < edges.shape[0] and edges[number].start == start:
                edge = edges[number]
                if not self._is_gold(edge):
                    add_edge(self._lattice, start, edge.end, edge.word, edge.entry, edge.tag)
                number += 1
        score_edges(self.chunk, self._lattice)
        for number in range(self._lattice.size):
            edge = self._lattice.edges[number]
            if not self._is_gold(edge):
                self._lattice.edges[number].score += self._tag_margin if self._is_gold_span(edge) else self._word_margin
        return 0

    cdef inline bint _is_gold_span(self, Edge edge) noexcept:
        return self._gold_at[edge.start] != NO_WORD and self.words[self._gold_at[edge.start]].end == edge.end

    cdef inline bint _is_gold(self, Edge edge) noexcept:
        return self._is_gold_span(edge) and self.words[self._gold_at[edge.start]].tag == edge.tag

    cdef int _update(self, int example) except -1:
        """Moves the weights from the path found toward the gold one. Returns whether the two differ."""
        cdef int step, number, previous = NO_TAG, matched = self.first_word[example]
        cdef bint differs = False
        cdef Edge edge
        for step in range(self._viterbi.path_length):
            edge = self._lattice.edges[self._viterbi.path[step]]
            if self._is_gold(edge):
                self._reward(matched, self._gold_at[edge.start])
                matched = self._gold_at[edge.start] + 1
            else:
                differs = True
                self._update_edge(edge.start, edge.end, edge.word, edge.entry, edge.tag, -1)
            self.perceptron.update_tag_transition(previous, edge.tag, -1)
            previous = edge.tag
        self.perceptron.update_tag_transition(previous, NO_TAG, -1)
        self._reward(matched, self.first_word[example + 1])

        previous = NO_TAG
        for number in range(self.first_word[example], self.first_word[example + 1]):
            self.perceptron.update_tag_transition(previous, self.words[number].tag, 1)
            previous = self.words[number].tag
        self.perceptron.update_tag_transition(previous, NO_TAG, 1)
        return differs

    cdef int _reward(self, int first, int last) except -1:
        cdef int number
        cdef GoldWord gold
        for number in range(first, last):
            gold = self.words[number]
            self._update_edge(gold.start, gold.end, gold.word, gold.entry, gold.tag, 1)
        return 0

    cdef int _update_edge(self, int start, int end, int word, int entry, int tag, int step) except -1:
        cdef int inside, lane
        self.perceptron.update_word(self.chunk, start, end, word, entry, tag, RERANKER, step)
        if end - start == 1:
            self.perceptron.pending[(PAD + start) * LANES + SINGLE] += step
            return 0
        self.perceptron.pending[(PAD + start) * LANES + BEGIN] += step
        self.perceptron.pending[(PAD + end - 1) * LANES + END] += step
        # Label I has no weights of its own: to raise it is to lower the other three.
        for inside in range(start + 1, end - 1):
            for lane in (BEGIN, END, SINGLE):
                self.perceptron.pending[(PAD + inside) * LANES + lane] -= step
        return 0
