"""The weights of an averaged perceptron. The ordinary engine scores with them while they are being trained."""

cimport cython
from libc.string cimport memset

from morph_analyzer.features.characters cimport (
    FIRST_SLOT, INSIDE_SLOT, LAST_SLOT, NEXT_SLOT, cut_lead_window, match_cost_window, match_tag_window, script_window
)
from morph_analyzer.features.chunk cimport ORDERS, PAD, ngram_at
from morph_analyzer.features.weights cimport CELL, CELL_TAG, FIRST_NGRAM, FIRST_WORD, LANES, ROLES, SLOTS, WINDOW
from morph_analyzer.features.words cimport CONTEXT_FEATURES, WORD_FEATURES, describe_entry, describe_span
from morph_analyzer.lexicon.lexicon cimport NO_TAG
from morph_analyzer.text.chunks cimport MAX_CHUNK

import numpy as np

from morph_analyzer.buffers import grown
from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.trie import build_trie

cdef int MAX_CELLS = (1 << 30) // CELL


@cython.final
cdef class Perceptron:
    """`ngrams` are in order of length and include each other's prefixes; the first has window FIRST_NGRAM.

    `fixed` holds those of the arrays of Weights that are not learnt.
    """

    def __init__(self, list ngrams, int entry_count, int tag_count, dict fixed):
        windows = FIRST_NGRAM + len(ngrams)
        arrays = {
            "windows": np.zeros((windows, SLOTS, LANES), np.int16),
            "rows": np.zeros(FIRST_WORD + entry_count + ROLES * windows, np.int32),
            "cells": np.zeros((tag_count, CELL), np.int16),
            "label_transitions": np.zeros((2, 2), np.int16),
            "tag_transitions": np.zeros((tag_count, tag_count), np.int16),
            **fixed,
        }
        numbers = {ngram: number for number, ngram in enumerate(ngrams, FIRST_NGRAM)}
        self.weights = Weights(build_trie(numbers), arrays, merged=False)
        self.pending = np.zeros((MAX_CHUNK + 2 * PAD) * LANES, np.int32)
        self._rows = arrays["rows"]
        self._cell_count = tag_count
        self._windows = arrays["windows"].reshape(-1)
        self._cells = arrays["cells"].reshape(-1)
        self._label_transitions = arrays["label_transitions"].reshape(-1)
        self._tag_transitions = arrays["tag_transitions"].reshape(-1)
        self._mean_windows = np.zeros(len(self._windows), np.float32)
        self._mean_cells = np.zeros(len(self._cells), np.float32)
        self._mean_label_transitions = np.zeros(len(self._label_transitions), np.float32)
        self._mean_tag_transitions = np.zeros(len(self._tag_transitions), np.float32)

    def restart(self):
        """Sets the current weights to zero and keeps the average, so that several runs can be averaged into one."""
        for name in ("windows", "label_transitions", "tag_transitions"):
            self.weights.arrays[name][:] = 0
        self._cells.base[:self._cell_count * CELL].reshape(-1, CELL)[:, CELL_TAG + 1:] = 0

    def averages(self):
        """Returns the averaged weights, unpacked: a feature that has been updated has a cell for every tag."""
        tags = self.weights.tag_count
        return {
            "windows": self._mean_windows.base.reshape(-1, SLOTS, LANES),
            "rows": self._rows.base,
            "cells": self._mean_cells.base[:self._cell_count * CELL].reshape(-1, CELL),
            "label_transitions": self._mean_label_transitions.base.reshape(2, 2),
            "tag_transitions": self._mean_tag_transitions.base.reshape(tags, tags),
        }

    cdef void update_characters(self, Chunk chunk) noexcept:
        """Adds what is pending for each character to the features that `score_characters` reads for it."""
        cdef int start, length, slot, match, end, entry, window, inside, number
        for start in range(-ORDERS, chunk.length + 1):
            for length in range(1, ORDERS + 1):
                for slot in range(length + 2):
                    self._update_slot(ngram_at(chunk, start, length), slot, start - 1 + slot)
                    self._update_slot(script_window(chunk, start, length), slot, start - 1 + slot)
        for start in range(1, chunk.length):
            for slot in range(2):
                self._update_slot(cut_lead_window(chunk, start), slot, start - 1 + slot)
        for start in range(chunk.length):
            for match in range(chunk.first_match[start], chunk.first_match[start + 1]):
                end, entry = chunk.matches[match].end, chunk.matches[match].entry
                for window in (match_cost_window(chunk, start, end, entry), match_tag_window(chunk, start, end, entry)):
                    self._update_slot(window, FIRST_SLOT, start)
                    for inside in range(start + 1, end):
                        self._update_slot(window, INSIDE_SLOT, inside)
                    self._update_slot(window, LAST_SLOT, end - 1)
                    self._update_slot(window, NEXT_SLOT, end)
        for number in range(chunk.kanji_window_count):
            start, window = chunk.kanji_windows[number].start, chunk.kanji_windows[number].window
            for slot in range(SLOTS):
                self._update_slot(window, slot, start - 1 + slot)
        memset(&self.pending[0], 0, (chunk.length + 2 * PAD) * LANES * sizeof(int32_t))

    cdef inline void _update_slot(self, int window, int slot, int position) noexcept:
        cdef int lane, step
        for lane in range(LANES):
            step = self.pending[(PAD + position) * LANES + lane]
            if step and window:
                self._windows[window * WINDOW + slot * LANES + lane] += step
                self._mean_windows[window * WINDOW + slot * LANES + lane] += step * self.remaining

    cdef int update_word(
        self, Chunk chunk, int start, int end, int word, int entry, int tag, int model, int step
    ) except -1:
        """Adds `step` to the weights of a tagged word's features."""
        cdef int[WORD_FEATURES] features
        cdef int i, cell_count = self._cell_count
        describe_span(chunk, start, end, word, features)
        describe_entry(chunk, start, end, word, entry, features)
        for i in range(WORD_FEATURES):
            # The features of window 0 stand for every n-gram that the model lacks.
            if not 0 <= features[i] - self.weights.first_ngram_feature < ROLES:
                self._update_cell(features[i], tag, model, step)
            if i >= CONTEXT_FEATURES:
                self._update_cell(features[i], NO_TAG, model, step)
        if self._cell_count != cell_count:
            chunk.forget_side_rows()
        return 0

    cdef int _update_cell(self, int feature, int tag, int model, int step) except -1:
        cdef int other, needed = self._cell_count + self.weights.tag_count
        if self._rows[feature] == 0:
            if needed > MAX_CELLS:
                raise InputError("the corpus has more features than a model can hold; use fewer sentences or tags")
            if needed * CELL > self._cells.shape[0]:
                self.weights.cells = self._cells = grown(self._cells, needed * CELL)
                self._mean_cells = grown(self._mean_cells, needed * CELL)
            self._rows[feature], self._cell_count = self._cell_count, needed
            for other in range(self.weights.tag_count):
                self._cells[(self._rows[feature] + other) * CELL + CELL_TAG] = other
        self._cells[(self._rows[feature] + tag) * CELL + model] += step
        self._mean_cells[(self._rows[feature] + tag) * CELL + model] += step * self.remaining
        return 0

    cdef void update_label_transition(self, int previous, int label, int step) noexcept:
        self._label_transitions[2 * previous + label] += step
        self._mean_label_transitions[2 * previous + label] += step * self.remaining

    cdef void update_tag_transition(self, int previous, int tag, int step) noexcept:
        self._tag_transitions[previous * self.weights.tag_count + tag] += step
        self._mean_tag_transitions[previous * self.weights.tag_count + tag] += step * self.remaining
