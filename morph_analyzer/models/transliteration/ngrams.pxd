from libc.stdint cimport int16_t, int32_t


cdef enum:
    # Costs are negative log probabilities, quantised to this many steps per nat.
    STEPS_A_NAT = 16
    # The symbol that stands before and after a word.
    BOUNDARY = 0
    NO_CONTEXT = 0


cdef struct State:
    int32_t first_arc
    int32_t shorter  # the state without the oldest symbol
    int32_t back_off_cost


cdef struct Arc:
    int16_t symbol
    int16_t cost
    int32_t state


cdef class Ngrams:
    # One state for each context, shortest first, and a sentinel that marks the end of the last one's arcs.
    cdef const State[::1] states
    # By state, then by symbol. NO_CONTEXT has one for every symbol.
    cdef const Arc[::1] arcs

    cdef int step(self, int* state, int symbol) noexcept nogil
    cdef void steps(self, int state, int first, int last, Arc* found) noexcept nogil


cdef inline int word_start(Ngrams ngrams) noexcept nogil:
    return ngrams.arcs[BOUNDARY].state
