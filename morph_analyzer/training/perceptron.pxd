from libc.stdint cimport int16_t, int32_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.features.weights cimport Weights


cdef class Perceptron:
    # The current weights, as the engine reads them.
    cdef readonly Weights weights
    # The share of training steps still to come, which is the weight that an update made now has in the average.
    cdef double remaining
    # Updates that wait for `update_characters`, laid out as a chunk's scores.
    cdef int32_t[::1] pending
    cdef int32_t[::1] _rows
    cdef int _cell_count
    cdef int16_t[::1] _windows, _cells, _label_transitions, _tag_transitions
    cdef float[::1] _mean_windows, _mean_cells, _mean_label_transitions, _mean_tag_transitions

    cdef void update_characters(self, Chunk chunk) noexcept
    cdef void _update_slot(self, int window, int slot, int position) noexcept
    cdef int update_word(
        self, Chunk chunk, int start, int end, int word, int entry, int tag, int model, int step
    ) except -1
    cdef int _update_cell(self, int feature, int tag, int model, int step) except -1
    cdef void update_label_transition(self, int previous, int label, int step) noexcept
    cdef void update_tag_transition(self, int previous, int tag, int step) noexcept
