from libc.stdint cimport uint32_t

from morph_analyzer.text.folding cimport FoldedText


# A trait is a hashed feature of a word. These numbers and `mix` are part of the model format.
cpdef enum Trait:
    TAG = 0
    ENDING = 1  # the tag, and the last character if it is hiragana: enough to tell most inflections apart
    WORD = 2  # the tag and the surface
    SURFACE = 3
    COARSE_TAG = 4
    SHAPE = 5  # the length, and the scripts at both ends
    FIRST = 6
    LAST = 7
    TRAITS = 8


cdef void describe(FoldedText text, int start, int end, const uint32_t* tag_hashes, uint32_t* traits) noexcept nogil


cdef inline uint32_t mix(uint32_t so_far, uint32_t value) noexcept nogil:
    cdef uint32_t mixed = (so_far * 0x01000193U + value + 1) * 0x9E3779B1U
    return mixed ^ (mixed >> 15)
