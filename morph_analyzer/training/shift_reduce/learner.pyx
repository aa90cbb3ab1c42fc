"""The structured perceptron for shift-reduce, and a multi-class perceptron for each level of the tag hierarchy."""

cimport cython

from morph_analyzer.features.weights cimport TAGGER
from morph_analyzer.features.words cimport WORD_FEATURES, find_span_rows
from morph_analyzer.generators.generator cimport Generator
from morph_analyzer.generators.tagger cimport Choice
from morph_analyzer.lexicon.lexicon cimport TAGS, UNKNOWN
from morph_analyzer.shift_reduce.hierarchy cimport HierarchyTagger, Word
from morph_analyzer.training.learner cimport GoldWord
from morph_analyzer.training.path_learner cimport PathLearner


@cython.final
cdef class ShiftReduceLearner(PathLearner):
    """The gold branch of the hierarchy must win by `branch_margin`."""

    cdef Generator _search
    cdef HierarchyTagger _tagger
    cdef int _branch_margin

    def __init__(self, perceptron, examples, Generator search not None, word_margin, tag_margin, int branch_margin):
        PathLearner.__init__(self, perceptron, examples, word_margin, tag_margin)
        self._search = search
        self._tagger = <HierarchyTagger?>search.tagger
        self._branch_margin = branch_margin

    cdef int learn(self, int example) except -1:
        cdef int number
        cdef GoldWord gold
        self.mark_gold(example)
        self._search.find_words(self.chunk, False)
        self._search.tag_words(self.chunk, False, self.lattice)
        self.learn_from_lattice(example)
        for number in range(self.first_word[example], self.first_word[example + 1]):
            gold = self.words[number]
            self._learn_branches(gold, gold.word)
            if gold.is_rare and gold.word != UNKNOWN:
                self._learn_branches(gold, UNKNOWN)
        return 0

    cdef int _learn_branches(self, GoldWord gold, int word) except -1:
        cdef int[WORD_FEATURES] rows
        cdef Choice[TAGS] found
        cdef int level, node, count, last = self._tagger.list_choices(self.chunk, gold.end, word, True)
        for level in range(self._tagger.paths.shape[1]):
            if last < 2:
                break
            node = self._tagger.paths[gold.tag, level]
            find_span_rows(self.chunk, gold.start, gold.end, word, rows)
            count = self._tagger.branches(self.chunk, Word(gold.start, gold.end, word, &rows[0]), level, 0, last, found)
            self._learn_branch(gold, word, node, found, count)
            last = self._tagger.gather(level, node, 0, last)
        return 0

    cdef int _learn_branch(self, GoldWord gold, int word, int node, Choice* found, int count) except -1:
        cdef int number
        cdef Choice* right = NULL
        cdef Choice* rival = NULL
        for number in range(count):
            if found[number].tag == node:
                right = &found[number]
            elif rival == NULL or found[number].score > rival.score:
                rival = &found[number]
        if right != NULL and rival != NULL and right.score - rival.score <= self._branch_margin:
            self.perceptron.update_word(self.chunk, gold.start, gold.end, word, right.entry, right.tag, TAGGER, 1)
            self.perceptron.update_word(self.chunk, gold.start, gold.end, word, rival.entry, rival.tag, TAGGER, -1)
        return 0
