"""The log-likelihood gradient of the features' weights: their expectation over gold paths, less that over all paths."""

cimport cython
from libc.stdint cimport int32_t

from morph_analyzer.features.characters cimport score_characters
from morph_analyzer.lattice.lattice cimport Edge
from morph_analyzer.text.folding cimport FoldedText
from morph_analyzer.transliteration.projector cimport (
    ENGLISH_BIGRAM, FEATURES, SOURCE_BIGRAM, WORD_FEATURES, Bigram, Note
)
from morph_analyzer.transliteration.runs cimport Run, RunCache
from morph_analyzer.worker cimport Worker

import numpy as np

# In nats: a penalty that rules out non-gold words. The gold paths may still take any tag and any English word.
cdef double PENALTY = 200
# Enough pieces for every run of the examples to be decoded only once.
cdef int ROOM_A_CHARACTER = 16


@cython.final
cdef class Learner:
    """Computes gradients with the worker's own weights, so a change to them shows in the next gradient."""

    cdef Worker worker
    cdef FoldedText text
    cdef const int32_t[:, ::1] chunk_spans
    cdef int32_t[::1] gold_ends  # by a word's start in the text

    def __init__(self, Worker worker not None, gold):
        self.worker = worker
        worker.projector.cache = RunCache(worker.projector.tables, ROOM_A_CHARACTER * gold.text.length)
        self.text = gold.text
        self.chunk_spans = gold.chunk_spans
        self.gold_ends = np.zeros(gold.text.length, np.int32)
        self.gold_ends.base[gold.word_spans[:, 0]] = gold.word_spans[:, 1]

    def gradient(self, int chunk, bint wide):
        """Returns one chunk's gradient, or None if it has no loanword run or its lattice lacks the gold path."""
        cdef double[::1] gradient = np.zeros(FEATURES)
        cdef int number, edge, penalty = <int>(PENALTY / self.worker.calibration)
        self.worker.chunk.load(self.text, self.chunk_spans[chunk, 0], self.chunk_spans[chunk, 1])
        score_characters(self.worker.chunk)
        self.worker.build_lattice(wide)
        if not self.worker.projector.note_count:
            return None
        # The features only choose among the divisions of a run, so words that cross its ends are no rivals.
        for number in range(self.worker.lattice.size):
            self.worker.lattice.edges[number].score -= penalty * self._crosses_a_run(number)
        self._expect(gradient, -1)
        for number in range(self.worker.lattice.size):
            self.worker.lattice.edges[number].score -= penalty * (not self._is_gold(number))
        self._expect(gradient, 1)
        for number in range(self.worker.projector.note_count):
            edge = self.worker.projector.notes[number].edge
            if self.worker.marginals.probabilities[edge] > 0.01 and not self._is_gold(edge):
                return None
        return gradient.base

    cdef bint _crosses_a_run(self, int number) noexcept:
        cdef Edge* edge = &self.worker.lattice.edges[number]
        cdef Run* run
        for number in range(self.worker.projector.run_count):
            run = &self.worker.projector.runs[number]
            if edge.start < run.bounds[0] < edge.end or edge.start < run.bounds[run.length] < edge.end:
                return True
        return False

    cdef bint _is_gold(self, int number) noexcept:
        cdef Edge* edge = &self.worker.lattice.edges[number]
        return self.gold_ends[self.worker.chunk.offset + edge.start] == self.worker.chunk.offset + edge.end

    cdef int _expect(self, double[::1] totals, double sign) except -1:
        cdef int number, feature
        cdef double weight
        cdef Note* note
        cdef Bigram* bigram
        self.worker.marginals.compute(self.worker.lattice, self.worker.weights, self.worker.calibration)
        for number in range(self.worker.projector.note_count):
            note = &self.worker.projector.notes[number]
            weight = sign * self.worker.marginals.probabilities[note.edge]
            for feature in range(WORD_FEATURES):
                totals[note.first_weight + feature] += weight * note.features[feature]
        for number in range(self.worker.projector.bigram_count):
            bigram = &self.worker.projector.bigrams[number]
            weight = sign * self._pair_probability(bigram.before, bigram.after)
            totals[SOURCE_BIGRAM] += weight * bigram.source
            totals[ENGLISH_BIGRAM] += weight * bigram.english
        return 0

    cdef double _pair_probability(self, int before, int after) noexcept:
        cdef int share = self.worker.marginals.first_share[after]
        cdef int edge = self.worker.lattice.ending_at[self.worker.lattice.edges[after].start]
        while edge != before:
            edge, share = self.worker.lattice.edges[edge].sibling, share + 1
        return self.worker.marginals.probabilities[after] * self.worker.marginals.shares[share]
