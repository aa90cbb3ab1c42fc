"""Trains the reranker, a structured perceptron over lattices: Kaji and Kitsuregawa (2014), section 5."""

cimport cython
from libc.stdint cimport uint8_t

from morph_analyzer.lattice.lattice cimport Edge, add_edge
from morph_analyzer.lattice.reranker cimport score_edges
from morph_analyzer.training.learner cimport GoldWord
from morph_analyzer.training.path_learner cimport NO_WORD, PathLearner


@cython.final
cdef class RerankerLearner(PathLearner):
    """`lattices` has each chunk's arrays of edges. The gold edges are added to each before it is searched.

    `marked_lattices` has one array for each partly annotated chunk.
    """

    cdef list _lattices, _marked_lattices

    def __init__(self, perceptron, examples, list lattices, list marked_lattices, int word_margin, int tag_margin):
        PathLearner.__init__(self, perceptron, examples, word_margin, tag_margin)
        self._lattices = lattices
        self._marked_lattices = marked_lattices

    cdef int learn(self, int example) except -1:
        self.mark_gold(example)
        for edges in self._lattices[example]:
            self._build(edges)
            if self.learn_from_lattice(example):
                # The characters' scores are out of date now; the next epoch comes back to the other lattices.
                break
        return 0

    cdef int learn_marked(self, int example, const uint8_t* marks) except -1:
        self.gold_at[:self.chunk.length] = NO_WORD
        self._build(self._marked_lattices[example])
        score_edges(self.chunk, self.lattice)
        return self.learn_from_marks(marks)

    cdef int _build(self, const Edge[::1] edges) except -1:
        cdef int start, number = 0
        cdef GoldWord gold
        cdef Edge edge
        self.lattice.clear(self.chunk.length)
        for start in range(self.chunk.length):
            if self.gold_at[start] != NO_WORD:
                gold = self.words[self.gold_at[start]]
                add_edge(self.lattice, start, gold.end, gold.word, gold.entry, gold.tag)
            while number < edges.shape[0] and edges[number].start == start:
                edge = edges[number]
                if not self.is_gold(edge):
                    add_edge(self.lattice, start, edge.end, edge.word, edge.entry, edge.tag)
                number += 1
        return 0
