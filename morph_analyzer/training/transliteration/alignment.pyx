"""Aligns the syllables of loanwords with English letters, by EM: Hagiwara and Sekine (2013), section 5."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from morph_analyzer.models.transliteration.tables cimport UNIT_LETTERS

import numpy as np

# A node of a pair's graph is a number of syllables and a number of letters. An arc is a unit.
cdef enum:
    MOST_SYLLABLES = 31
    MOST_LETTERS = 31
    ROW = MOST_LETTERS + 1
    NODES = (MOST_SYLLABLES + 1) * ROW

cdef struct Arc:
    unsigned short start
    unsigned short end

ARC = np.dtype([("start", "u2"), ("end", "u2")])


def align(pairs, int iterations):
    """For each (syllable numbers, word of a to z), the letters of each syllable; nothing if they cannot be aligned."""
    graphs = Graphs(pairs)
    # A start that favours a consonant and a vowel for each syllable.
    probabilities = np.exp(-np.abs(graphs.unit_lengths - 2.0))
    for _ in range(iterations):
        counts = graphs.expected_counts(probabilities)
        probabilities = counts / max(counts.sum(), 1)
    return [graphs.best_alignment(number, word, probabilities) for number, (_, word) in enumerate(pairs)]


cdef class Graphs:
    """Every way to align each pair. The arcs of one are in order of start, and its last arc reaches its end."""

    cdef readonly object unit_lengths
    cdef int64_t[::1] first_arc
    cdef Arc[::1] arcs
    cdef int32_t[::1] units

    def __init__(self, pairs):
        cdef int64_t room = sum([len(source) * (len(word) + 1) for source, word in pairs]) * (UNIT_LETTERS + 1)
        cdef int64_t[::1] keys = np.empty(room, np.int64)
        cdef int number
        self.arcs = np.empty(room, ARC)
        self.first_arc = np.zeros(len(pairs) + 1, np.int64)
        for number, (source, word) in enumerate(pairs):
            self.first_arc[number + 1] = self._add_arcs(source, word.encode(), self.first_arc[number], keys)
        distinct, units = np.unique(keys.base[:self.first_arc[len(pairs)]], return_inverse=True)
        self.units = units.astype(np.int32)
        self.unit_lengths = distinct & 7

    cdef int64_t _add_arcs(self, list source, bytes word, int64_t arc, int64_t[::1] keys) except -1:
        """Writes one pair's arcs from `arc` on; returns their end. A key packs a syllable, letters and their count."""
        cdef int read, start, end, syllables = len(source), length = len(word)
        cdef const uint8_t* letters = word
        cdef int64_t syllable, spelt
        if syllables > MOST_SYLLABLES or length > MOST_LETTERS:
            return arc
        for read in range(syllables):
            syllable = source[read]
            for start in range(min(read * UNIT_LETTERS, length) + 1):
                spelt = 0
                for end in range(start, min(start + UNIT_LETTERS, length) + 1):
                    if end > start:
                        spelt = spelt << 5 | letters[end - 1] & 31
                    if length - end <= (syllables - read - 1) * UNIT_LETTERS:
                        self.arcs[arc] = Arc(read * ROW + start, (read + 1) * ROW + end)
                        keys[arc] = syllable << 40 | spelt << 3 | end - start
                        arc += 1
        return arc

    def expected_counts(self, const double[::1] probabilities):
        """The E step, by forward-backward."""
        cdef double[::1] counts = np.zeros(len(probabilities))
        cdef double[NODES] before, after
        cdef int64_t pair, number, first, last
        cdef int node, end
        cdef double onward
        for pair in range(self.first_arc.shape[0] - 1):
            first, last = self.first_arc[pair], self.first_arc[pair + 1]
            if first == last:
                continue
            end = self.arcs[last - 1].end
            for node in range(end + 1):
                before[node] = after[node] = 0
            before[0] = 1
            for number in range(first, last):
                before[self.arcs[number].end] += before[self.arcs[number].start] * probabilities[self.units[number]]
            after[end] = 1 / before[end] if before[end] > 1e-300 else 0
            for number in range(last - 1, first - 1, -1):
                onward = probabilities[self.units[number]] * after[self.arcs[number].end]
                after[self.arcs[number].start] += onward
                counts[self.units[number]] += before[self.arcs[number].start] * onward
        return np.asarray(counts)

    def best_alignment(self, int64_t pair, str word, const double[::1] probabilities):
        cdef double[NODES] best
        cdef int[NODES] previous
        cdef int64_t number, first = self.first_arc[pair], last = self.first_arc[pair + 1]
        cdef double probability
        if first == last:
            return []
        cdef int node, end = self.arcs[last - 1].end
        for node in range(end + 1):
            best[node] = node == 0
        for number in range(first, last):
            probability = best[self.arcs[number].start] * probabilities[self.units[number]]
            if probability > best[self.arcs[number].end]:
                best[self.arcs[number].end], previous[self.arcs[number].end] = probability, self.arcs[number].start
        pieces = []
        while end and best[end]:
            pieces.append(word[previous[end] % ROW:end % ROW])
            end = previous[end]
        return pieces[::-1]
