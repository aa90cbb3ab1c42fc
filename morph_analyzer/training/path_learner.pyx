"""The structured perceptron's step: from a lattice's best path toward the gold one. A subclass makes the lattice."""

from morph_analyzer.features.chunk cimport PAD
from morph_analyzer.features.marks cimport breaks_marks
from morph_analyzer.features.weights cimport BEGIN, END, LANES, RERANKER, SINGLE
from morph_analyzer.lattice.reranker cimport score_edges
from morph_analyzer.lexicon.lexicon cimport NO_TAG
from morph_analyzer.text.chunks cimport MAX_CHUNK
from morph_analyzer.training.learner cimport GoldWord

import numpy as np

# Outweighs any sum of weights.
cdef int FORBIDDEN = 1 << 28


cdef class PathLearner(Learner):
    """The gold path must win by `word_margin` for each wrong word of a rival, and `tag_margin` for each wrong tag."""

    def __init__(self, perceptron, examples, int word_margin, int tag_margin):
        Learner.__init__(self, perceptron, examples)
        self.lattice = Lattice()
        self.gold_at = np.zeros(MAX_CHUNK, np.int32)
        self._viterbi = Viterbi()
        self._obedient = Viterbi()
        self._word_margin = word_margin
        self._tag_margin = tag_margin

    cdef void mark_gold(self, int example) noexcept:
        cdef int number
        self.gold_at[:self.chunk.length] = NO_WORD
        for number in range(self.first_word[example], self.first_word[example + 1]):
            self.gold_at[self.words[number].start] = number

    cdef int learn_from_lattice(self, int example) except -1:
        """Returns whether the weights changed."""
        cdef int number
        cdef Edge edge
        score_edges(self.chunk, self.lattice)
        for number in range(self.lattice.size):
            edge = self.lattice.edges[number]
            if not self.is_gold(edge):
                self.lattice.edges[number].score += self._tag_margin if self._is_gold_span(edge) else self._word_margin
        self._viterbi.search(self.lattice, self.perceptron.weights)
        if not self._update(example):
            return False
        self.perceptron.update_characters(self.chunk)
        return True

    cdef int learn_from_marks(self, const uint8_t* marks) except -1:
        """The step for partial annotation, on a scored lattice. Returns whether the weights changed.

        The best path that obeys the marks stands in for the gold one. If there is none, nothing is learnt.
        """
        if not self._search_with_bonus(self._viterbi, marks, self._word_margin):
            return False
        if self._search_with_bonus(self._obedient, marks, -FORBIDDEN):
            return False
        self._update_path(self._obedient, self._viterbi, 1)
        self._update_path(self._viterbi, self._obedient, -1)
        self.perceptron.update_characters(self.chunk)
        return True

    cdef int _search_with_bonus(self, Viterbi viterbi, const uint8_t* marks, int bonus) except -1:
        """Adds `bonus` to each edge that breaks the marks, and searches. Returns whether the path has such an edge."""
        cdef int number
        cdef Edge* edge
        for number in range(self.lattice.size):
            edge = &self.lattice.edges[number]
            edge.score += bonus * breaks_marks(marks, edge.start, edge.end)
        viterbi.search(self.lattice, self.perceptron.weights)
        for number in range(viterbi.path_length):
            edge = &self.lattice.edges[viterbi.path[number]]
            if breaks_marks(marks, edge.start, edge.end):
                return True
        return False

    cdef int _update_path(self, Viterbi path, Viterbi other, int step) except -1:
        """Adds `step` to the weights of a path's transitions, and of those of its edges that `other` lacks."""
        cdef int number, shared = 0, previous = NO_TAG
        cdef Edge edge
        for number in range(path.path_length):
            edge = self.lattice.edges[path.path[number]]
            while shared + 1 < other.path_length and other.path[shared] < path.path[number]:
                shared += 1
            if other.path[shared] != path.path[number]:
                self._update_edge(edge.start, edge.end, edge.word, edge.entry, edge.tag, step)
            self.perceptron.update_tag_transition(previous, edge.tag, step)
            previous = edge.tag
        self.perceptron.update_tag_transition(previous, NO_TAG, step)
        return 0

    cdef bint _is_gold_span(self, Edge edge) noexcept:
        return self.gold_at[edge.start] != NO_WORD and self.words[self.gold_at[edge.start]].end == edge.end

    cdef bint is_gold(self, Edge edge) noexcept:
        return self._is_gold_span(edge) and self.words[self.gold_at[edge.start]].tag == edge.tag

    cdef int _update(self, int example) except -1:
        """Moves the weights from the path found toward the gold one. Returns whether the two differ."""
        cdef int step, number, previous = NO_TAG, matched = self.first_word[example]
        cdef bint differs = False
        cdef Edge edge
        for step in range(self._viterbi.path_length):
            edge = self.lattice.edges[self._viterbi.path[step]]
            if self.is_gold(edge):
                self._reward(matched, self.gold_at[edge.start])
                matched = self.gold_at[edge.start] + 1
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
