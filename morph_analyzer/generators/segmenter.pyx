"""Finds the α best labellings of characters as B (begin) or I (inside): Kaji and Kitsuregawa (2014), section 4.1.

One backward pass finds the best continuation from every position. Each further labelling is an earlier one that takes
a single detour and then the best continuation, so the next best is always the cheapest detour not yet taken.
"""

cimport cython
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from morph_analyzer.features.chunk cimport MAY_CUT, MUST_CUT, PAD, word_at
from morph_analyzer.features.weights cimport GENERATOR_BEGIN, LANES
from morph_analyzer.generators.spans cimport add_span
from morph_analyzer.text.chunks cimport MAX_CHUNK

import numpy as np

DETOUR = np.dtype([("loss", "i8"), ("parent", "i4"), ("position", "i4")])

# Outweighs any sum of weights.
cdef int FORCED = 1 << 28


@cython.final
cdef class Segmenter:
    """Keeps at most `alpha` labellings, none more than `margin` below the best."""

    def __init__(self, int alpha, int64_t margin):
        self.alpha = alpha
        self.margin = margin
        self.labels = np.zeros((alpha, MAX_CHUNK + 1), np.uint8)
        self._leads = np.zeros(2 * MAX_CHUNK, np.int32)
        self._detours = np.zeros(alpha + 1, DETOUR)

    cdef void find_best(self, Chunk chunk) noexcept nogil:
        """Puts the best labelling in row 0."""
        cdef int i_i = chunk.weights.label_transitions[0], i_b = chunk.weights.label_transitions[1]
        cdef int b_i = chunk.weights.label_transitions[2], b_b = chunk.weights.label_transitions[3]
        # How much better the rest of the chunk can do after a B than after an I. The chunk's end counts as a B.
        cdef int at, lead, ahead = b_b - i_b
        for at in reversed(range(1, chunk.length)):
            if chunk.cuts[at] == MAY_CUT:
                lead = ahead + chunk.scores[(PAD + at) * LANES + GENERATOR_BEGIN]
            else:
                lead = FORCED if chunk.cuts[at] == MUST_CUT else -FORCED
            self._leads[2 * at] = lead + i_b - i_i
            self._leads[2 * at + 1] = lead + b_b - b_i
            ahead = max(lead + b_b, b_i) - max(lead + i_b, i_i)
        self.labels[0, 0] = True
        self._follow(0, 1, chunk.length)
        self.found = 1

    cdef int add_words(self, Chunk chunk, Spans spans) except -1 nogil:
        cdef Detour detour
        cdef int row
        self.find_best(chunk)
        add_row(self, chunk, spans, 0, 0)
        self._detour_count = 0
        self._offer_detours(chunk, 0, 1, 0)
        while self._detour_count and self.found < self.alpha:
            self._detour_count -= 1
            detour, row = self._detours[self._detour_count], self.found
            self.found += 1
            memcpy(&self.labels[row, 0], &self.labels[detour.parent, 0], detour.position)
            self.labels[row, detour.position] = not self.labels[detour.parent, detour.position]
            self._follow(row, detour.position + 1, chunk.length)
            add_row(self, chunk, spans, row, detour.position - 1)
            self._offer_detours(chunk, row, detour.position + 1, detour.loss)
        return 0

    cdef void _follow(self, int row, int start, int length) noexcept nogil:
        cdef int at, label = self.labels[row, start - 1]
        for at in range(start, length):
            label = self._leads[2 * at + label] > 0
            self.labels[row, at] = label
        self.labels[row, length] = True

    cdef void _offer_detours(self, Chunk chunk, int row, int start, int64_t loss) noexcept nogil:
        """Keeps the detours that can still be among the α best, sorted with the cheapest last."""
        cdef int at, place, room = self.alpha - self.found
        cdef int64_t total
        for at in range(start, chunk.length):
            total = loss + llabs(self._leads[2 * at + self.labels[row, at - 1]])
            if total > self.margin or chunk.cuts[at] != MAY_CUT:
                continue
            if self._detour_count < room:
                place = self._detour_count
                self._detour_count += 1
                while place > 0 and self._detours[place - 1].loss <= total:
                    self._detours[place] = self._detours[place - 1]
                    place -= 1
            elif room and total < self._detours[0].loss:
                place = 0
                while place + 1 < self._detour_count and self._detours[place + 1].loss > total:
                    self._detours[place] = self._detours[place + 1]
                    place += 1
            else:
                continue
            self._detours[place] = Detour(total, row, at)


cdef inline int add_row(Segmenter segmenter, Chunk chunk, Spans spans, int row, int position) except -1 nogil:
    """Adds a labelling's words from the one that holds `position`, until it rejoins the best labelling."""
    cdef int start = position, end
    while not segmenter.labels[row, start]:
        start -= 1
    for end in range(position + 1, chunk.length + 1):
        if segmenter.labels[row, end]:
            add_span(spans, start, end, word_at(chunk, start, end), True)
            if row and segmenter.labels[0, end]:
                break
            start = end
    return 0
