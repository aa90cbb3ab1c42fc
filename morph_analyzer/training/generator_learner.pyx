"""Trains the segmenter and the tagger as perceptrons: Kaji and Kitsuregawa (2014), sections 4.1 and 4.2."""

cimport cython
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from morph_analyzer.features.chunk cimport MAY_CUT, PAD
from morph_analyzer.features.marks cimport impose_marks
from morph_analyzer.features.weights cimport GENERATOR_BEGIN, LANES, TAGGER
from morph_analyzer.generators.segmenter cimport Segmenter
from morph_analyzer.generators.tagger cimport Choice, Tagger
from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.text.chunks cimport MAX_CHUNK
from morph_analyzer.training.learner cimport GoldWord, Learner

import numpy as np


@cython.final
cdef class GeneratorLearner(Learner):
    """A gold label or tag must win by its margin, or it counts as a mistake."""

    cdef Segmenter _segmenter
    cdef Tagger _tagger
    cdef uint8_t[::1] _gold_labels
    cdef int _label_margin, _tag_margin

    def __init__(self, perceptron, examples, int label_margin, int tag_margin):
        Learner.__init__(self, perceptron, examples)
        self._segmenter = Segmenter(1, 0)
        self._tagger = Tagger()
        self._gold_labels = np.zeros(MAX_CHUNK + 1, np.uint8)
        self._label_margin = label_margin
        self._tag_margin = tag_margin

    cdef int learn(self, int example) except -1:
        cdef int number
        cdef GoldWord gold
        memset(&self._gold_labels[0], False, self.chunk.length)
        self._gold_labels[0] = True
        for number in range(self.first_word[example], self.first_word[example + 1]):
            gold = self.words[number]
            self._gold_labels[gold.end] = True
            self._learn_tag(gold, gold.word)
            # With a large dictionary, few words are unknown. Rare ones stand in for them.
            if gold.is_rare and gold.word != UNKNOWN:
                self._learn_tag(gold, UNKNOWN)
        return self._learn_labels(NULL)

    cdef int learn_marked(self, int example, const uint8_t* marks) except -1:
        """The best labelling that obeys the marks stands in for the gold one."""
        cdef uint8_t[MAX_CHUNK + 1] free_cuts
        cdef int size = self.chunk.length + 1
        memcpy(free_cuts, &self.chunk.cuts[0], size)
        impose_marks(self.chunk, marks)
        self._segmenter.find_best(self.chunk)
        memcpy(&self._gold_labels[0], &self._segmenter.labels[0, 0], size)
        memcpy(&self.chunk.cuts[0], free_cuts, size)
        return self._learn_labels(marks)

    cdef int _learn_labels(self, const uint8_t* marks) except -1:
        """With `marks`, only the marked labels must win by the margin."""
        cdef int at, length = self.chunk.length
        cdef uint8_t[::1] gold = self._gold_labels, found = self._segmenter.labels[0]
        cdef bint is_wrong = False
        for at in range(length):
            if marks == NULL or marks[at] != MAY_CUT:
                self.chunk.scores[(PAD + at) * LANES + GENERATOR_BEGIN] += self._label_margin * (1 - 2 * gold[at])
        self._segmenter.find_best(self.chunk)
        for at in range(1, length + 1):
            if gold[at] != found[at] or gold[at - 1] != found[at - 1]:
                is_wrong = True
                self.perceptron.pending[(PAD + at) * LANES + GENERATOR_BEGIN] = gold[at] - found[at]
                self.perceptron.update_label_transition(gold[at - 1], gold[at], 1)
                self.perceptron.update_label_transition(found[at - 1], found[at], -1)
        if is_wrong:
            self.perceptron.update_characters(self.chunk)
        return 0

    cdef int _learn_tag(self, GoldWord gold, int word) except -1:
        cdef int rank, count = self._tagger.list_choices(self.chunk, gold.end, word, True)
        cdef Choice right, rival
        if count == 1:
            return 0
        self._tagger.rank(self.chunk, gold.start, gold.end, word, count)
        for rank in range(count):
            right, rival = self._tagger.choices[rank], self._tagger.choices[1 if rank == 0 else 0]
            if right.tag == gold.tag and right.score - rival.score <= self._tag_margin:
                self.perceptron.update_word(self.chunk, gold.start, gold.end, word, right.entry, right.tag, TAGGER, 1)
                self.perceptron.update_word(self.chunk, gold.start, gold.end, word, rival.entry, rival.tag, TAGGER, -1)
        return 0
