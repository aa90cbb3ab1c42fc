"""BM25 (Robertson and Zaragoza, 2009) in which term frequency, document frequency and length are expected counts."""

cimport cython
from libc.math cimport isnan, log
from libc.stdint cimport int64_t

from morph_analyzer.search.postings.occurrences cimport Occurrences, Tally, tally_document

import numpy as np


@cython.final
cdef class Scorer:
    """Scores term frequencies in one field. Deleted documents count nowhere, so merges do not change a score."""

    cdef readonly Py_ssize_t size
    cdef readonly double total_words
    cdef Py_ssize_t live_count, document_count
    cdef const double[::1] boosts, words
    cdef double k1, least_damping, damping_a_word
    cdef bint saturates, has_idf

    def __init__(self, lengths, weighting, statistics=None):
        self.boosts, self.words, self.size = lengths.boosts, lengths.words, len(lengths.boosts)
        self.k1, self.saturates, self.has_idf = weighting.k1, weighting.saturates, weighting.has_idf
        self.live_count, self.total_words = lengths.totals()
        self.document_count, total = self.live_count, self.total_words
        if statistics is not None:
            self.document_count, total = max(statistics.documents, 1), statistics.words
        self.least_damping = self.k1 * (1 - weighting.b)
        self.damping_a_word = self.k1 * weighting.b / (total / self.document_count if total else 1)

    def live(self, documents, *columns):
        """Returns the same arrays without the rows of deleted documents."""
        if self.live_count == self.size:
            return documents, *columns
        is_live = ~np.isnan(np.asarray(self.boosts)[documents])
        return tuple([column[is_live] for column in (documents, *columns)])

    def score(self, const int64_t[::1] documents not None, const double[::1] counts not None, known_holders=None):
        """Returns the scores of a term with these frequencies. Without `known_holders`, no other document has it."""
        cdef double[::1] scores = np.empty(counts.shape[0])
        cdef Py_ssize_t row
        cdef double holders = 0
        if documents.shape[0] != counts.shape[0]:
            raise ValueError("each document needs one frequency")
        for row in range(counts.shape[0]):
            holders += min(counts[row], 1)
        cdef double idf = self.idf(holders if known_holders is None else known_holders)
        for row in range(counts.shape[0]):
            scores[row] = idf * self.saturated(self.checked(documents[row]), counts[row])
        return scores.base

    def add_word(
        self, double[:, ::1] sums not None, Occurrences found not None, share, known_holders, double power, variants
    ):
        """Adds a word to three rows by document number: its score, its typed spelling's count, and its best weight.

        The score and the idf, which is returned, are multiplied by `share`. An occurrence counts for its probability
        to `power`, and for `variants` times that if it is spelt otherwise than was typed.
        """
        cdef double[::1] counts = np.empty(min(found.size, self.size))
        cdef int64_t[::1] documents = np.empty(counts.shape[0], np.int64)
        cdef double holders = 0, variant_weight = variants
        cdef Py_ssize_t at = 0, size = 0, row
        cdef Tally tally
        if sums.shape[0] != 3 or sums.shape[1] != self.size:
            raise ValueError("the sums need three rows, with a column for each document")
        while at < found.size:
            at = tally_document(found, at, power, &tally)
            if not isnan(self.boosts[self.checked(tally.document)]):
                documents[size] = tally.document
                counts[size] = tally.typed + variant_weight * (tally.total - tally.typed)
                holders += min(counts[size], 1)
                sums[1, tally.document] += tally.typed
                sums[2, tally.document] = max(sums[2, tally.document], tally.peak)
                size += 1
        cdef double idf = share * self.idf(holders if known_holders is None else known_holders)
        for row in range(size):
            sums[0, documents[row]] += idf * self.saturated(documents[row], counts[row])
        return idf

    def raise_peaks(self, double[::1] peaks not None, Occurrences found not None, double least):
        """Raises each document's peak to the weight of its best occurrence, if that is at least `least`."""
        cdef Py_ssize_t at = 0
        cdef Tally tally
        if peaks.shape[0] != self.size:
            raise ValueError("each document needs one peak")
        while at < found.size:
            at = tally_document(found, at, 1, &tally)
            if tally.peak >= least and not isnan(self.boosts[self.checked(tally.document)]):
                peaks[tally.document] = max(peaks[tally.document], tally.peak)

    cdef double idf(self, double holders) noexcept:
        """A document adds its expected count, up to 1, to `holders`. So accidents hardly lower the idf."""
        holders = min(holders, <double>self.document_count)
        return log(1 + (self.document_count - holders + 0.5) / (holders + 0.5)) if self.has_idf else 1

    cdef inline double saturated(self, int64_t document, double count) noexcept:
        count *= self.boosts[document]
        if not self.saturates:
            return count
        return count * (self.k1 + 1) / (count + self.least_damping + self.damping_a_word * self.words[document])

    cdef inline int64_t checked(self, int64_t document) except -1:
        if not 0 <= document < self.size:
            raise IndexError("an occurrence lies beyond the last document")
        return document


def add_scores(double[::1] totals not None, const int64_t[::1] documents, const double[::1] scores, double factor):
    """Adds `factor` times each score to its document's total. NumPy takes five times as long."""
    cdef Py_ssize_t row
    for row in range(min(documents.shape[0], scores.shape[0])):
        if not 0 <= documents[row] < totals.shape[0]:
            raise IndexError("a score lies beyond the last document")
        totals[documents[row]] += factor * scores[row]
