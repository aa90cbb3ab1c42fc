"""A stack decoder for the joint source-channel model: Hagiwara and Sekine (2013), section 5.

It reads a syllable at a time, so the words that start at one place share all their work. Only English words can earn
a feature, so the search can be restricted to prefixes of English words.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from morph_analyzer.lexicon.trie cimport ABSENT, DEAD_END, ROOT, code_of, step
from morph_analyzer.models.transliteration.ngrams cimport BOUNDARY, STEPS_A_NAT, Arc, word_start
from morph_analyzer.models.transliteration.tables cimport UNITS_OF_A_SYLLABLE

import numpy as np

HYPOTHESIS = np.dtype([(name, "i4") for name in ("rank", "cost", "state", "node", "unit", "parent")])

cdef int NO_LIMIT = 1 << 28


@cython.final
cdef class StackDecoder:
    """A stack keeps at most `width` hypotheses, none more than `margin` nats behind the best."""

    def __init__(self, Tables tables not None, int width, double margin, bint only_english=True):
        self.tables = tables
        self.width = width
        self.margin = <int>(margin * STEPS_A_NAT)
        self.only_english = only_english
        self.stacks = np.zeros((LONGEST_WORD + 1, width), HYPOTHESIS)

    cdef void restart(self) noexcept nogil:
        self.stacks[0, 0] = Hypothesis(0, 0, word_start(self.tables.joint), ROOT, BOUNDARY, 0)
        self.depth, self.size = 0, 1

    cdef int read(self, int syllable, int limit) noexcept nogil:
        """Extends the hypotheses by a syllable, keeping those that rank below `limit`. Returns how many there are."""
        cdef Arc[UNITS_OF_A_SYLLABLE] arcs
        cdef int[UNITS_OF_A_SYLLABLE] close
        cdef int first = self.tables.first_unit[syllable], last = self.tables.first_unit[syllable + 1]
        cdef int parent, unit, node, cost, rank, dearest, count, parents = self.size
        cdef Hypothesis* before
        cdef Hypothesis* stack = &self.stacks[self.depth + 1, 0]
        self.size = 0
        for parent in range(parents):
            before = &self.stacks[self.depth, parent]
            self.tables.joint.steps(before.state, first, last, arcs)
            dearest = NO_LIMIT
            for unit in range(last - first):
                dearest = min(dearest, arcs[unit].cost)
            # Walking the trie is most of the work, so units that are already outside the margin are skipped.
            dearest += self.margin - (before.rank - self.stacks[self.depth, 0].rank)
            count = 0
            for unit in range(first, last):
                close[count] = unit
                count += arcs[unit - first].cost <= dearest
            for unit in close[:count]:
                node = follow(self, before.node, &self.tables.letters[unit, 0])
                if node == DEAD_END:
                    continue
                rank = cost = before.cost + arcs[unit - first].cost
                if self.only_english:
                    rank += self.tables.outlooks[node]
                if rank < limit:
                    push(self, stack, Hypothesis(rank, cost, arcs[unit - first].state, node, unit, parent))
                    limit = min(limit, stack[0].rank + self.margin)
                    if self.size == self.width:
                        limit = min(limit, stack[self.size - 1].rank)
        while self.size and stack[self.size - 1].rank > limit:
            self.size -= 1
        self.depth += 1
        return self.size

    cdef int word_of(self, int place) noexcept nogil:
        """The English word that a hypothesis of the last stack spells, or ABSENT."""
        return self.tables.english.words.nodes[self.stacks[self.depth, place].node].value

    cdef int final_cost(self, int place) noexcept nogil:
        """Returns the joint cost of a hypothesis of the last stack, if the word ends here."""
        cdef int state = self.stacks[self.depth, place].state
        return self.stacks[self.depth, place].cost + self.tables.joint.step(&state, BOUNDARY)

    def decode(self, str source):
        """Returns (spelling, cost in nats), cheapest first. With `only_english`, costs include word frequency."""
        cdef int place, cost, word
        cdef dict costs = {}
        syllables = self.tables.syllables_of(source)
        if not 0 < len(syllables) <= LONGEST_WORD:
            return []
        self.restart()
        for syllable in syllables:
            self.read(syllable, NO_LIMIT)
        for place in range(self.size):
            cost = self.final_cost(place)
            if self.only_english:
                word = self.word_of(place)
                if word == ABSENT:
                    continue
                cost += self.tables.word_costs[word] - self.tables.letter_costs[word]
            spelling = spell(self, place)
            costs[spelling] = min(cost / <double>STEPS_A_NAT, costs.get(spelling, NO_LIMIT))
        return sorted(costs.items(), key=lambda item: item[1])


cdef inline int follow(StackDecoder decoder, int node, const uint8_t* letters) noexcept nogil:
    while letters[0] and node != DEAD_END:
        if decoder.only_english:
            node = step(decoder.tables.english.words, node, code_of(decoder.tables.english.words, letters[0]))
        else:
            node = (<uint32_t>node * 1000003 + letters[0]) & 0x7FFFFFFF
        letters += 1
    return node


cdef inline void push(StackDecoder decoder, Hypothesis* stack, Hypothesis new) noexcept nogil:
    """Inserts in order of rank, recombining hypotheses with equal letters and state. A full stack drops its worst."""
    cdef int place
    for place in range(decoder.size):
        if stack[place].node == new.node and stack[place].state == new.state:
            if stack[place].rank <= new.rank:
                return
            break
    else:
        decoder.size = min(decoder.size + 1, decoder.width)
        place = decoder.size - 1
    while place and stack[place - 1].rank > new.rank:
        stack[place] = stack[place - 1]
        place -= 1
    stack[place] = new


cdef str spell(StackDecoder decoder, int place):
    cdef int depth
    cdef bytes letters = b""
    for depth in range(decoder.depth, 0, -1):
        letters = <bytes><const char*>&decoder.tables.letters[decoder.stacks[depth, place].unit, 0] + letters
        place = decoder.stacks[depth, place].parent
    return letters.decode("latin-1")
