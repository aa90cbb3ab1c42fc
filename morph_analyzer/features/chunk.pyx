"""One chunk of text with everything that is looked up about it: its n-grams, and the lexicon's words in it."""

cimport cython

from morph_analyzer.features.weights cimport LANES
from morph_analyzer.lexicon.trie cimport ABSENT, ROOT, child_of, code_of
from morph_analyzer.text.chunks cimport MAX_CHUNK
from morph_analyzer.text.folding cimport FREE, SPACE

import numpy as np

from morph_analyzer.buffers import grown

MATCH = np.dtype([("end", "i4"), ("entry", "i4")])


@cython.final
cdef class Chunk:
    def __init__(self, Lexicon lexicon not None, Weights weights not None):
        padded = MAX_CHUNK + 2 * PAD
        self.lexicon = lexicon
        self.weights = weights
        self.cuts = np.zeros(MAX_CHUNK + 1, np.uint8)
        self.characters = np.full(padded, ord(" "), np.uint32)
        self.scripts = np.full(padded, SPACE, np.uint8)
        self.ngrams = np.zeros(padded * ORDERS, np.int32)
        self.scores = np.zeros(padded * LANES, np.int32)
        self.matches = np.zeros(4 * MAX_CHUNK, MATCH)
        self.first_match = np.zeros(MAX_CHUNK + 1, np.int32)
        self._codes = np.zeros(padded, np.int32)

    cdef int load(self, FoldedText text, int start, int end) except -1 nogil:
        cdef int at, length = end - start
        self.offset, self.length = start, length
        for at in range(length):
            self.characters[PAD + at] = text.characters[start + at]
            self.scripts[PAD + at] = text.scripts[start + at]
            self.cuts[at] = MAY_CUT if text.bonds[start + at] == FREE else NEVER_CUT
        for at in range(length, length + PAD):
            self.characters[PAD + at] = ord(" ")
            self.scripts[PAD + at] = SPACE
        self.cuts[0] = self.cuts[length] = MUST_CUT
        self._find_ngrams()
        return self._find_words()

    cdef void _find_ngrams(self) noexcept nogil:
        cdef int at, order, node
        for at in range(self.length + 2 * PAD):
            self._codes[at] = code_of(self.weights.ngrams, self.characters[at])
        for at in range(PAD - ORDERS, PAD + self.length + 1):
            node = ROOT
            for order in range(ORDERS):
                if node != ABSENT:
                    node = child_of(self.weights.ngrams, node, self._codes[at + order])
                self.ngrams[at * ORDERS + order] = 0 if node == ABSENT else max(self.weights.ngrams.nodes[node].value, 0)

    cdef int _find_words(self) except -1 nogil:
        cdef int start, end, node, entry, count = 0, length = self.length
        for start in range(length):
            self._codes[start] = code_of(self.lexicon.trie, self.characters[PAD + start])
        for start in range(length):
            self.first_match[start] = count
            if self.cuts[start] == NEVER_CUT:
                continue
            if count + length > self.matches.shape[0]:
                with gil:
                    self.matches = grown(self.matches, count + length)
            node = ROOT
            for end in range(start + 1, length + 1):
                node = child_of(self.lexicon.trie, node, self._codes[end - 1])
                if node == ABSENT:
                    break
                entry = self.lexicon.trie.nodes[node].value
                self.matches[count] = Match(end, entry)
                count += (entry != ABSENT) & (self.cuts[end] != NEVER_CUT)
        self.first_match[length] = count
        return 0
