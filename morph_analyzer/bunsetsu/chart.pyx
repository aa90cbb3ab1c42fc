"""Finds every possible bunsetsu by dictionary look-up and connection checks: 池戸 and others, steps 1 and 2.

A column of their triangular chart is a 64-bit set, so one shift extends all the bunsetsu that end before a word.
"""

cimport cython
from libc.string cimport memcpy

from morph_analyzer.bunsetsu.connections cimport BOUNDARY, RUN
from morph_analyzer.bunsetsu.traits cimport describe
from morph_analyzer.lexicon.lexicon cimport Entry
from morph_analyzer.lexicon.trie cimport ABSENT, DEAD_END, ROOT, code_of, step, value_at
from morph_analyzer.text.folding cimport FREE, HIRAGANA, KATAKANA, OTHER

import numpy as np

from morph_analyzer.buffers import grown
from morph_analyzer.lexicon.trie import build_trie

PIECE = np.dtype([("spans", "u8"), ("traits", "u4", TRAITS)])


@cython.final
cdef class Grammar:
    """The words that longest matching may use, and the table of which may follow which."""

    def __init__(self, engine, learnt, tag_hashes, plain_nouns):
        self.lexicon, self.content_tags = engine.model.lexicon, engine.model.content_tags
        self.user_words = engine.compiled_words
        self.connections = Connections(learnt.connections)
        self.compounds = build_trie({compound: row for row, compound in enumerate(learnt.compounds)})
        self.compound_rows = learnt.compound_traits.view(np.uint32)
        self.tag_hashes, self.plain_nouns = tag_hashes, plain_nouns
        self.dearest_word, self.dearest_hiragana = learnt.dearest


@cython.final
cdef class Chart:
    """Every bunsetsu that the grammar finds in a text without white space."""

    def __init__(self, Grammar grammar not None, FoldedText text not None):
        cdef int start, trait
        self._grammar, self.text = grammar, text
        self.spans = np.zeros(text.length + 1, np.uint64)
        self.words = np.zeros(text.length + 1, np.uint64)
        self._pieces = np.empty((8, RING), PIECE)
        with nogil:
            for trait in range(<int>TRAITS):
                self._boundary[trait], self._run[trait] = BOUNDARY, RUN
            for start in range(text.length):
                self._look_up(start)
                self._add_compounds(start)
                if grammar.user_words is not None:
                    self._add_user_words(start)
                self._counts[start % RING] = 0

    cdef int _look_up(self, int start) except -1 nogil:
        cdef int end, node = ROOT, hiragana = 0, script = self.text.scripts[start]
        cdef bint is_known = False
        for end in range(start + 1, self._last_end(start) + 1):
            node = self._step(self._grammar.lexicon.trie, node, end)
            if node == DEAD_END:
                break
            hiragana += self.text.scripts[end - 1] == HIRAGANA
            is_known |= self._add_entries(start, end, value_at(self._grammar.lexicon.trie, node), hiragana)
        # Any part of a script run may be a noun, so its characters are pieces that connect to each other.
        if script != HIRAGANA and not (script == OTHER and is_known):
            self._add(start, start + 1, self._run, self._run)
        return 0

    cdef int _add_entries(self, int start, int end, int first, int hiragana) except -1 nogil:
        """Adds one surface's entries, except rare words and nouns that script runs find. Returns whether it did."""
        cdef uint32_t traits[TRAITS]
        cdef const Entry* entry
        cdef bint added = False, is_common
        cdef int dearest = self._grammar.dearest_hiragana if hiragana == end - start else self._grammar.dearest_word
        if first == ABSENT:
            return False
        entry = &self._grammar.lexicon.entries[first]
        while True:
            if hiragana or not self._grammar.plain_nouns[entry.tag]:
                describe(self.text, start, end, &self._grammar.tag_hashes[entry.tag, 0], traits)
                is_common = entry.cost <= dearest and end - start > 1 and self._grammar.content_tags[entry.tag]
                if is_common or self._grammar.connections.lists(traits):
                    self._add(start, end, traits, traits)
                    added = True
            if entry.is_last:
                return added
            entry += 1

    cdef int _add_compounds(self, int start) except -1 nogil:
        cdef int end, row, node = ROOT
        for end in range(start + 1, self._last_end(start) + 1):
            node = self._step(self._grammar.compounds, node, end)
            if node == DEAD_END:
                break
            row = value_at(self._grammar.compounds, node)
            if row != ABSENT:
                self._add(
                    start, end, &self._grammar.compound_rows[row, 0], &self._grammar.compound_rows[row, <int>TRAITS]
                )
        return 0

    cdef int _add_user_words(self, int start) except -1 nogil:
        cdef uint32_t traits[TRAITS]
        cdef int end, word, tag, node = ROOT
        for end in range(start + 1, self._last_end(start) + 1):
            node = self._step(self._grammar.user_words.trie, node, end)
            if node == DEAD_END:
                break
            word = value_at(self._grammar.user_words.trie, node)
            if word == ABSENT:
                continue
            tag = self._grammar.user_words.tags[word]
            if self._grammar.plain_nouns[tag]:
                self._add(start, end, self._run, self._run)
            else:
                describe(self.text, start, end, &self._grammar.tag_hashes[tag, 0], traits)
                self._add(start, end, traits, traits)
        return 0

    cdef int _add(self, int start, int end, const uint32_t* front, const uint32_t* back) except -1 nogil:
        """Adds a word to the chart. `front` is checked against the word before it, and `back` the word after."""
        cdef int number, ring = end % RING
        cdef Piece* piece
        cdef bint opens = may_cut(self.text, start) and self._grammar.connections.allows(self._boundary, front)
        cdef uint64_t spans = opens
        for number in range(self._counts[start % RING]):
            piece = &self._pieces[number, start % RING]
            if piece.spans & ~spans:
                if piece.traits[0] == front[0] == RUN or self._grammar.connections.allows(piece.traits, front):
                    spans |= piece.spans
        spans <<= end - start
        if not spans:
            return 0
        if self._counts[ring] == self._pieces.shape[0]:
            with gil:
                self._pieces = grown(self._pieces, self._counts[ring] + 1)
        piece = &self._pieces[self._counts[ring], ring]
        self._counts[ring] += 1
        piece.spans = spans
        memcpy(piece.traits, back, sizeof(piece.traits))
        if may_cut(self.text, end) and self._grammar.connections.allows(back, self._boundary):
            self.spans[end] |= spans
            if opens and front[0] != RUN:
                self.words[end] |= <uint64_t>1 << (end - start)
        return 0

    cdef inline int _step(self, Trie trie, int node, int end) noexcept nogil:
        return step(trie, node, code_of(trie, self.text.characters[end - 1]))

    cdef inline int _last_end(self, int start) noexcept nogil:
        return min(start + LONGEST, self.text.length)


cdef inline bint may_cut(FoldedText text, int at) noexcept nogil:
    """Whether a bunsetsu may start here. Katakana runs stay whole, or ピー would be found in コピー."""
    if 0 < at < text.length and text.scripts[at - 1] == text.scripts[at] == KATAKANA:
        return False
    return text.bonds[at] == FREE
