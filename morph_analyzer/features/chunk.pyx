"""One chunk of text with everything that is looked up about it: its n-grams, and the lexicon's words in it."""

cimport cython

from morph_analyzer.features.weights cimport FIRST_WORD, LANES, ROLES, WINDOW
from morph_analyzer.lexicon.trie cimport ABSENT, DEAD_END, ROOT, code_of, step, value_at
from morph_analyzer.prefetch cimport prefetch
from morph_analyzer.text.chunks cimport MAX_CHUNK
from morph_analyzer.text.folding cimport FREE, SAME_RUN, SPACE

import numpy as np

from morph_analyzer.buffers import grown

MATCH = np.dtype([("end", "i4"), ("entry", "i4"), ("cost", "i4")])
PLACED_WINDOW = np.dtype([("start", "i4"), ("window", "i4")])

# In the units of an entry's cost.
cdef enum:
    UNLISTED_CHARACTER_COST = 160
    UNREACHED = 1 << 28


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
        self.cut_leads = np.zeros(MAX_CHUNK + 1, np.int32)
        self.kanji_windows = np.zeros(2 * MAX_CHUNK, PLACED_WINDOW)
        self.start_rows = np.zeros((MAX_CHUNK + 1) * SIDE_FEATURES, np.intc)
        self.end_rows = np.zeros((MAX_CHUNK + 1) * SIDE_FEATURES, np.intc)
        self._costs_before = np.zeros(MAX_CHUNK + 1, np.int32)
        self._costs_after = np.zeros(MAX_CHUNK + 1, np.int32)
        self._nodes = np.zeros(padded * ORDERS, np.int32)
        self._bonds = np.zeros(MAX_CHUNK + ORDERS, np.uint8)
        self._codes = np.zeros(padded, np.int32)

    cdef int load(self, FoldedText text, int start, int end) except -1 nogil:
        cdef int at, length = end - start
        cdef bint is_emoji = False, follows_emoji
        self.offset, self.length = start, length
        for at in range(length):
            self.characters[PAD + at] = text.characters[start + at]
            self.scripts[PAD + at] = text.scripts[start + at]
            self._bonds[at] = text.bonds[start + at]
            if self._bonds[at] != FREE:
                self.cuts[at] = NEVER_CUT
            else:
                is_emoji, follows_emoji = starts_emoji(text.characters[start + at]), is_emoji
                self.cuts[at] = MUST_CUT if is_emoji or follows_emoji else MAY_CUT
        for at in range(length, length + PAD):
            self.characters[PAD + at] = ord(" ")
            self.scripts[PAD + at] = SPACE
        self._bonds[0] = self._bonds[length] = FREE
        self.cuts[0] = self.cuts[length] = MUST_CUT
        self._find_words()
        self._find_ngrams()
        self._weigh_cuts()
        self.forget_side_rows()
        return 0

    cdef void forget_side_rows(self) noexcept nogil:
        cdef int at
        for at in range(self.length + 1):
            self.start_rows[at * SIDE_FEATURES] = self.end_rows[at * SIDE_FEATURES] = NOT_LOOKED_UP

    cdef void _find_ngrams(self) noexcept nogil:
        cdef int at, window
        self._take_first_steps(self.weights.ngrams)
        for at in range((PAD - ORDERS) * ORDERS, (PAD + self.length + 1) * ORDERS):
            window = self.ngrams[at] = max(value_at(self.weights.ngrams, self._nodes[at]), 0)
            # A window often lies across two cache lines.
            prefetch(&self.weights.windows[window * WINDOW])
            prefetch(&self.weights.windows[window * WINDOW + WINDOW - 1])
            prefetch(&self.weights.rows[self.weights.first_ngram_feature + window * ROLES])

    cdef int _find_words(self) except -1 nogil:
        cdef int start, entry, match, end = 0, node = DEAD_END, count = 0, length = self.length
        self._take_first_steps(self.lexicon.trie)
        for start in range(length):
            self.first_match[start] = count
            if self._bonds[start] == SAME_RUN:
                continue
            if count + length + ORDERS > self.matches.shape[0]:
                with gil:
                    self.matches = grown(self.matches, count + length + ORDERS)
            for end in range(start + 1, start + 1 + ORDERS):
                node = self._nodes[(PAD + start) * ORDERS + end - start - 1]
                entry = value_at(self.lexicon.trie, node)
                self.matches[count] = Match(end, entry, 0)
                count += (entry != ABSENT) & (end <= length) & (self._bonds[end] != SAME_RUN)
            while node != DEAD_END and end < length:
                node = step(self.lexicon.trie, node, self._codes[PAD + end])
                end += 1
                entry = value_at(self.lexicon.trie, node)
                self.matches[count] = Match(end, entry, 0)
                count += (entry != ABSENT) & (self._bonds[end] != SAME_RUN)
        self.first_match[length] = count
        for match in range(count):
            prefetch(&self.lexicon.entries[self.matches[match].entry])
            prefetch(&self.weights.rows[FIRST_WORD + self.matches[match].entry])
        return 0

    cdef inline void _take_first_steps(self, Trie trie) noexcept nogil:
        """Walks ORDERS characters into the trie from every position, level by level, so that cache misses overlap."""
        cdef int at, order, node, last = PAD + self.length
        for at in range(last + ORDERS):
            self._codes[at] = code_of(trie, self.characters[at])
        for at in range(PAD - ORDERS, last + 1):
            node = self._nodes[at * ORDERS] = step(trie, ROOT, self._codes[at])
            prefetch_step(trie, node, self._codes[at + 1])
        for order in range(1, ORDERS):
            for at in range(PAD - ORDERS, last + 1):
                node = self._nodes[at * ORDERS + order - 1]
                node = self._nodes[at * ORDERS + order] = step(trie, node, self._codes[at + order])
                prefetch_step(trie, node, self._codes[at + order + 1])

    cdef void _weigh_cuts(self) noexcept nogil:
        cdef int start, number, inside, cheapest, total, length = self.length
        cdef Match* match
        self._costs_after[length] = 0
        for start in reversed(range(length)):
            cheapest = self._costs_after[start + 1] + UNLISTED_CHARACTER_COST
            for number in range(self.first_match[start], self.first_match[start + 1]):
                match = &self.matches[number]
                match.cost = min(self.lexicon.entries[match.entry].cost, <int>UNLISTED_CHARACTER_COST)
                cheapest = min(cheapest, match.cost + self._costs_after[match.end])
            self._costs_after[start] = cheapest
            self._costs_before[start + 1] = self.cut_leads[start] = UNREACHED
        for start in range(length):
            cheapest = self._costs_before[start]
            self.cut_leads[start] -= cheapest + self._costs_after[start]
            self._costs_before[start + 1] = min(self._costs_before[start + 1], cheapest + UNLISTED_CHARACTER_COST)
            for number in range(self.first_match[start], self.first_match[start + 1]):
                match = &self.matches[number]
                self._costs_before[match.end] = min(self._costs_before[match.end], cheapest + match.cost)
                total = cheapest + match.cost + self._costs_after[match.end]
                for inside in range(start + 1, match.end):
                    self.cut_leads[inside] = min(self.cut_leads[inside], total)


cdef inline void prefetch_step(Trie trie, int node, int code) noexcept nogil:
    cdef uint32_t child = <uint32_t>trie.nodes[max(node, <int>ROOT)].base + code
    prefetch(&trie.nodes[child & -(child < trie.nodes.shape[0])])


cdef inline bint starts_emoji(uint32_t character) noexcept nogil:
    """An emoji is always a word of its own. Corpora have too few to teach that."""
    return 0x1F000 <= character < 0x1FB00 or 0x2600 <= character < 0x27C0 or 0x2B00 <= character < 0x2C00
