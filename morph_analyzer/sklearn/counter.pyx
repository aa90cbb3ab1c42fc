"""Reads the expected counts of words and of adjacent pairs off a lattice, for any number of θ.

An *occurrence* is a term at one place. Its probability is the total of the edges that spell it there, whatever their
tags; the floor and the power apply to that total. With `content_only`, a word needs a content tag to be counted,
and a pair needs one on either side. A stop word, or a word that `pos` excludes, is *skipped*: as in scikit-learn's
`CountVectorizer`, the words on its two sides make a pair.
"""

cimport cython
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

from morph_analyzer.lattice.lattice cimport NO_EDGE, Edge, same_span
from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.sklearn.rows cimport Occurrence, Rows
from morph_analyzer.sklearn.terms cimport NO_TERM, Terms
from morph_analyzer.worker cimport Worker

from operator import attrgetter

import numpy as np

from morph_analyzer.buffers import grown
from morph_analyzer.sklearn.rows import OCCURRENCE

NOTE = np.dtype(
    [("word", OCCURRENCE), ("pair", OCCURRENCE), ("passing", OCCURRENCE)]
    + [(name, "i8") for name in ("leader", "next_neighbour", "is_skipped")]
)
# A chain of skipped words is not followed once its probability falls below this share of the floor.
cdef double NEGLIGIBLE = 1e-3


# One for each edge. An occurrence is added up in the note of its first edge, the leader.
cdef struct Note:
    Occurrence word
    Occurrence pair  # that it comes just before the occurrence that is being read
    Occurrence passing  # of a skipped edge: that only skipped words lie between it and that occurrence
    int64_t leader  # NO_EDGE if the span is below the floor
    int64_t next_neighbour  # links the leaders that have a `pair`
    int64_t is_skipped


def count_texts(engine, texts, counting, thetas):
    """The terms of the texts, and for each θ the CSR arrays of their counts. Each lattice is built once."""
    cdef Terms terms = Terms(counting.stop_words)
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
    cdef bint content_only, counts_surfaces
    cdef int stop_word_count  # They are the first terms.
    cdef const uint8_t[::1] allowed_tags
    cdef object describe, form_of
    cdef dict term_of_entry
    cdef Note[::1] notes
    # What `_hand_back` found: the leaders just before, the earliest skipped edge, and the share with no word before.
    cdef int first_neighbour, earliest_skipped
    cdef Occurrence opening

    def __init__(self, engine, Worker worker, Terms terms, counting):
        self.worker, self.terms = worker, terms
        self.content_only, self.counts_surfaces = counting.content_only, counting.form == "surface"
        self.stop_word_count = terms.size
        self.allowed_tags = np.array([counting.allows(tag) for tag in engine.tags], np.uint8)
        self.describe, self.form_of, self.term_of_entry = engine.describe, attrgetter(counting.form), {}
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
        cdef Occurrence word
        self.worker.build_lattice(False)
        self.worker.viterbi.search(self.worker.lattice, self.worker.weights)
        for step in range(self.worker.viterbi.path_length):
            edge = &self.worker.lattice.edges[self.worker.viterbi.path[step]]
            word = Occurrence(1, self._is_wanted(edge), self._term_of(edge))
            if self._is_skipped(edge, word.term):
                continue
            rows.add_word(word)
            if rows.has_pairs:
                rows.open_part(word)
                rows.close_part(word)
                rows.end_part(0)
        return 0

    cdef int _count_all_paths(self, Rows rows) except -1 nogil:
        cdef int first = 0, last, number, size = self.worker.lattice.size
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
                if self.notes[number].leader == number and self.notes[number].word.probability > 0:
                    rows.add_word(self.notes[number].word)
                    if rows.has_pairs:
                        self._count_pairs(rows, number, last)
            first = last
        if rows.has_pairs:
            self._close_part(rows)
        return 0

    cdef int _find_occurrences(self, int first, int last, double floor) except -1 nogil:
        """Groups the edges of one span by term, unless it is below the floor. Surfaces make only one group."""
        cdef int number, leader, term = NO_TERM
        cdef double probability, total = 0
        cdef Occurrence nothing = Occurrence(0, 0, NO_TERM)
        for number in range(first, last):
            self.notes[number] = Note(nothing, nothing, nothing, NO_EDGE, NO_EDGE, False)
            total += self.worker.marginals.probabilities[number]
        if total < floor or total == 0:
            return 0
        for number in range(first, last):
            if not self.counts_surfaces or term == NO_TERM:
                term = self._term_of(&self.worker.lattice.edges[number])
            self.notes[number].word.term = term
            leader = first
            while self.notes[leader].word.term != term:
                leader += 1
            self.notes[number].leader = leader
            if self._is_skipped(&self.worker.lattice.edges[number], term):
                self.notes[number].is_skipped = True
                continue
            probability = self.worker.marginals.probabilities[number]
            self.notes[leader].word.probability += probability
            if self._is_wanted(&self.worker.lattice.edges[number]):
                self.notes[leader].word.wanted += probability
        return 0

    cdef int _count_pairs(self, Rows rows, int leader, int last) except -1 nogil:
        """Counts the pairs that end in this occurrence. A word below the floor can have no pair above it."""
        cdef int number
        cdef double probability
        cdef Edge* edge
        cdef Note* before
        self._start_search()
        for number in range(leader, last):
            if self.notes[number].leader == leader and not self.notes[number].is_skipped:
                edge, probability = &self.worker.lattice.edges[number], self.worker.marginals.probabilities[number]
                self._hand_back(number, probability, probability * self._is_wanted(edge))
        self._pass_skipped_words(leader, rows.floor)
        while self.first_neighbour != NO_EDGE:
            before = &self.notes[self.first_neighbour]
            rows.add_pair(before.word.term, self.notes[leader].word.term, before.pair.wanted)
            before.pair, self.first_neighbour = Occurrence(0, 0, NO_TERM), before.next_neighbour
        if self.opening.probability > 0:
            rows.open_part(Occurrence(self.opening.probability, self.opening.wanted, self.notes[leader].word.term))
        return 0

    cdef int _close_part(self, Rows rows) except -1 nogil:
        """Tells `rows` which words may be the last that the chunk counts."""
        cdef int number = self.worker.lattice.ending_at[self.worker.lattice.length]
        cdef Note* last
        self._start_search()
        while number != NO_EDGE:
            self._reach(number, self.worker.marginals.probabilities[number], 0)
            number = self.worker.lattice.edges[number].sibling
        self._pass_skipped_words(self.worker.lattice.size, rows.floor)
        while self.first_neighbour != NO_EDGE:
            last = &self.notes[self.first_neighbour]
            rows.close_part(Occurrence(last.pair.probability, last.pair.wanted, last.word.term))
            self.first_neighbour = last.next_neighbour
        rows.end_part(self.opening.probability)
        return 0

    cdef inline void _start_search(self) noexcept nogil:
        self.first_neighbour, self.earliest_skipped = NO_EDGE, self.worker.lattice.size
        self.opening = Occurrence(0, 0, NO_TERM)

    cdef void _hand_back(self, int number, double probability, double wanted) noexcept nogil:
        """Shares a probability out among the edges before this one. In its `wanted` part, the later word is wanted."""
        cdef int start = self.worker.lattice.edges[number].start, at = self.worker.marginals.first_share[number]
        cdef int before = self.worker.lattice.ending_at[start]
        cdef double share
        if start == 0:
            self.opening.probability += probability
            self.opening.wanted += wanted
            return
        while before != NO_EDGE:
            share = self.worker.marginals.shares[at]
            self._reach(before, probability * share, wanted * share)
            before, at = self.worker.lattice.edges[before].sibling, at + 1

    cdef inline void _reach(self, int number, double probability, double wanted) noexcept nogil:
        cdef Note* note = &self.notes[number]
        if note.leader == NO_EDGE or probability == 0:
            return
        if note.is_skipped:
            note.passing.probability += probability
            note.passing.wanted += wanted
            self.earliest_skipped = min(self.earliest_skipped, number)
            return
        cdef Note* leader = &self.notes[note.leader]
        if leader.pair.probability == 0:
            leader.next_neighbour, self.first_neighbour = self.first_neighbour, note.leader
        leader.pair.probability += probability
        leader.pair.wanted += probability if self._is_wanted(&self.worker.lattice.edges[number]) else wanted

    cdef void _pass_skipped_words(self, int number, double floor) noexcept nogil:
        """Hands on what has reached the skipped edges before this one, from right to left."""
        cdef Occurrence passing
        while number > self.earliest_skipped:
            number -= 1
            passing, self.notes[number].passing = self.notes[number].passing, Occurrence(0, 0, NO_TERM)
            if passing.probability > floor * NEGLIGIBLE:
                self._hand_back(number, passing.probability, passing.wanted)

    cdef inline bint _is_skipped(self, Edge* edge, int term) noexcept nogil:
        return term < self.stop_word_count or not self.allowed_tags[edge.tag]

    cdef inline bint _is_wanted(self, Edge* edge) noexcept nogil:
        return not self.content_only or self.worker.content_tags[edge.tag]

    cdef int _term_of(self, Edge* edge) except -2 nogil:
        cdef int start = self.worker.chunk.offset + edge.start, end = self.worker.chunk.offset + edge.end
        if self.counts_surfaces or edge.entry == UNKNOWN:
            return self.terms.add(&self.worker.text.characters[start], end - start)
        with gil:
            term = self.term_of_entry.get(edge.entry)
            if term is None:
                surface = self.worker.text.slice(start, end)
                term = self.terms.add_text(self.form_of(self.describe(edge.entry, surface)) or surface)
                if edge.entry >= 0:
                    self.term_of_entry[edge.entry] = term
            return term
