"""An n-gram model with back-off, as an automaton. Its symbols are transliteration units, syllables or letters."""

cimport cython

import numpy as np

STATE = np.dtype([("first_arc", "<i4"), ("shorter", "<i4"), ("back_off_cost", "<i4")])
ARC = np.dtype([("symbol", "<i2"), ("cost", "<i2"), ("state", "<i4")])
COST_STEPS_A_NAT = STEPS_A_NAT


@cython.final
cdef class Ngrams:
    def __init__(self, states, arcs):
        self.states = states.view(STATE)
        self.arcs = arcs.view(ARC)

    cdef int step(self, int* state, int symbol) noexcept nogil:
        """Moves `state` past the symbol, and returns the cost."""
        cdef int arc, cost = 0, context = state[0]
        while context != NO_CONTEXT:
            arc = first_arc_from(self, context, symbol)
            if arc < self.states[context + 1].first_arc and self.arcs[arc].symbol == symbol:
                break
            cost += self.states[context].back_off_cost
            context = self.states[context].shorter
        else:
            arc = symbol
        state[0] = self.arcs[arc].state
        return cost + self.arcs[arc].cost

    cdef void steps(self, int state, int first, int last, Arc* found) noexcept nogil:
        """Fills `found` with the cost and next state of each symbol in [first, last), faster than `step` would."""
        cdef int arc, symbol
        if state == NO_CONTEXT:
            for symbol in range(first, last):
                found[symbol - first] = self.arcs[symbol]
            return
        self.steps(self.states[state].shorter, first, last, found)
        for symbol in range(last - first):
            found[symbol].cost += self.states[state].back_off_cost
        for arc in range(first_arc_from(self, state, first), self.states[state + 1].first_arc):
            if not first <= self.arcs[arc].symbol < last:
                break
            found[self.arcs[arc].symbol - first] = self.arcs[arc]

    def costs(self, symbols):
        """The cost of each symbol of a word, and last that of its end."""
        cdef int state = word_start(self)
        return [self.step(&state, symbol) for symbol in (*symbols, BOUNDARY)]


cdef inline int first_arc_from(Ngrams ngrams, int state, int symbol) noexcept nogil:
    cdef int middle, low = ngrams.states[state].first_arc, high = ngrams.states[state + 1].first_arc
    # A state's symbols are distinct and rise, so no more than `symbol` of them come before it.
    high = min(high, low + symbol)
    while low < high:
        middle = (low + high) >> 1
        if ngrams.arcs[middle].symbol < symbol:
            low = middle + 1
        else:
            high = middle
    return low
