"""Reads the expected counts of words and of adjacent pairs off a lattice, for any number of θ.

An *occurrence* is a term at one place. Its probability is the total of the edges that spell it there, whatever their
tags; the floor and the power apply to that total. With `content_only`, a word needs a content tag to be counted,
and a pair needs one on either side.
"""

cimport cython
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from morph_analyzer.lattice.lattice cimport NO_EDGE, Edge, same_span
from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.sklearn.rows cimport Occurrence, Rows
from morph_analyzer.sklearn.terms cimport NO_TERM, Terms
from morph_analyzer.worker cimport Worker

from operator import attrgetter

import numpy as np

from morph_analyzer.buffers import grown
from morph_analyzer.sklearn.rows import OCCURRENCE

NOTE = np.dtype([("word", OCCURRENCE), ("pair_probability", "f8"), ("leader", "i8")])


# One for each edge. An occurrence is added up in the note of its first edge, the leader.
cdef struct Note:
    Occurrence word
    double pair_probability  # together with the occurrence that is being read
    int64_t leader  # NO_EDGE if the span is below the floor


def count_texts(engine, texts, counting, thetas):
    """The terms of the texts, and for each θ the CSR arrays of their counts. Each lattice is built once."""
    cdef Terms terms = Terms()
    cdef Worker worker
    cdef Counter counter
    cdef Rows rows
    sweep = [Rows(terms, counting, theta) for theta in thetas]
    # Finite θ come first: they share the wide lattice, which the best path's narrow lattice then overwrites.
    by_lattice = sorted(sweep, key=attrgetter("theta"))
    cdef PyObject** items = PySequence_Fast_ITEMS(by_lattice)
    cdef int item_count = len(by_lattice)
    with engine.worker() as worker:
        counter = Counter(engine, worker, terms, counting)
        for text in texts:
            worker.load(text)
            with nogil:
                counter.count_text(items, item_count)
            for rows in sweep:
                rows.end_row()
    return terms, [rows.arrays() for rows in sweep]


@cython.final
cdef class Counter:
    cdef Worker worker
    cdef Terms terms
    cdef bint content_only, lemmas
    cdef object describe
    cdef dict lemma_of_entry
    cdef Note[::1] notes

    def __init__(self, engine, Worker worker, Terms terms, counting):
        self.worker, self.terms = worker, terms
        self.content_only, self.lemmas = counting.content_only, counting.lemmas
        self.describe, self.lemma_of_entry = engine.describe, {}
        self.notes = np.zeros(1024, NOTE)

    cdef int count_text(self, PyObject** sweep, int size) except -1 nogil:
        """`sweep` holds a `Rows` for each θ, in rising order."""
        cdef int step
        while self.worker.next_chunk():
            for step in range(size):
                if (<Rows>sweep[step]).theta == INFINITY:
                    self._count_best_path(<Rows>sweep[step])
                else:
                    if step == 0:
                        self.worker.build_lattice(True)
                    self._count_all_paths(<Rows>sweep[step])
        return 0

    cdef int _count_best_path(self, Rows rows) except -1 nogil:
        cdef int step
        cdef Edge* edge
        self.worker.build_lattice(False)
        self.worker.viterbi.search(self.worker.lattice, self.worker.weights)
        for step in range(self.worker.viterbi.path_length):
            edge = &self.worker.lattice.edges[self.worker.viterbi.path[step]]
            rows.add_word(Occurrence(1, self._is_wanted(edge), self._term_of(edge)), True, True)
            rows.end_part()
        return 0

    cdef int _count_all_paths(self, Rows rows) except -1 nogil:
        cdef int first = 0, last, number, size = self.worker.lattice.size
        cdef Edge* edge
        self.worker.marginals.compute(self.worker.lattice, self.worker.weights, rows.theta * self.worker.calibration)
        if size > self.notes.shape[0]:
            with gil:
                self.notes = grown(self.notes, size)
        while first < size:
            last = first + 1
            while last < size and same_span(self.worker.lattice, first, last):
                last += 1
            self._find_occurrences(first, last, rows.floor)
            for number in range(first, last):
                if self.notes[number].leader == number:
                    edge = &self.worker.lattice.edges[number]
                    rows.add_word(self.notes[number].word, edge.start == 0, edge.end == self.worker.lattice.length)
                    if rows.has_pairs:
                        self._count_pairs(rows, number, last)
            first = last
        rows.end_part()
        return 0

    cdef int _find_occurrences(self, int first, int last, double floor) except -1 nogil:
        """Groups the edges of one span by term, unless it is below the floor. Only lemmas make more than one group."""
        cdef int number, leader, term = NO_TERM
        cdef double probability, total = 0
        for number in range(first, last):
            self.notes[number] = Note(Occurrence(0, 0, NO_TERM), 0, NO_EDGE)
            total += self.worker.marginals.probabilities[number]
        if total < floor or total == 0:
            return 0
        for number in range(first, last):
            if self.lemmas or term == NO_TERM:
                term = self._term_of(&self.worker.lattice.edges[number])
            self.notes[number].word.term = term
            leader = first
            while self.notes[leader].word.term != term:
                leader += 1
            self.notes[number].leader = leader
            probability = self.worker.marginals.probabilities[number]
            self.notes[leader].word.probability += probability
            if self._is_wanted(&self.worker.lattice.edges[number]):
                self.notes[leader].word.wanted += probability
        return 0

    cdef int _count_pairs(self, Rows rows, int leader, int last) except -1 nogil:
        """Counts the pairs that end in this occurrence. A word below the floor can have no pair above it."""
        cdef int number, before, share
        cdef int first_before = self.worker.lattice.ending_at[self.worker.lattice.edges[leader].start]
        cdef bint is_wanted
        for number in range(leader, last):
            if self.notes[number].leader != leader:
                continue
            is_wanted = self._is_wanted(&self.worker.lattice.edges[number])
            before, share = first_before, self.worker.marginals.first_share[number]
            while before != NO_EDGE:
                if self.notes[before].leader != NO_EDGE and (
                    is_wanted or self._is_wanted(&self.worker.lattice.edges[before])
                ):
                    self.notes[self.notes[before].leader].pair_probability += (
                        self.worker.marginals.probabilities[number] * self.worker.marginals.shares[share]
                    )
                before, share = self.worker.lattice.edges[before].sibling, share + 1
        before = first_before
        while before != NO_EDGE:
            if self.notes[before].leader == before:
                rows.add_pair(
                    self.notes[before].word.term, self.notes[leader].word.term, self.notes[before].pair_probability
                )
                self.notes[before].pair_probability = 0
            before = self.worker.lattice.edges[before].sibling
        return 0

    cdef inline bint _is_wanted(self, Edge* edge) noexcept nogil:
        return not self.content_only or self.worker.content_tags[edge.tag]

    cdef int _term_of(self, Edge* edge) except -2 nogil:
        cdef int start = self.worker.chunk.offset + edge.start, end = self.worker.chunk.offset + edge.end
        if not self.lemmas or edge.entry == UNKNOWN:
            return self.terms.add(&self.worker.text.characters[start], end - start)
        with gil:
            term = self.lemma_of_entry.get(edge.entry)
            if term is None:
                surface = self.worker.text.slice(start, end)
                term = self.terms.add_text(self.describe(edge.entry, surface).lemma)
                if edge.entry >= 0:
                    self.lemma_of_entry[edge.entry] = term
            return term
