from libc.stdint cimport int32_t

from morph_analyzer.features.chunk cimport Chunk


cdef struct Choice:
    int32_t entry
    int32_t tag
    int32_t score


cdef class Tagger:
    cdef Choice[::1] choices

    cdef int list_choices(self, Chunk chunk, int end, int word, bint is_narrow) noexcept nogil
    cdef void rank(self, Chunk chunk, int start, int end, int word, int count) noexcept nogil


cdef inline void insert_choice(Tagger tagger, int place, Choice choice) noexcept nogil:
    """Sorts a choice in among the first `place`, which are in order already."""
    while place > 0 and tagger.choices[place - 1].score < choice.score:
        tagger.choices[place] = tagger.choices[place - 1]
        place -= 1
    tagger.choices[place] = choice
