from libc.stdint cimport uint8_t

from morph_analyzer.features.chunk cimport PAD, Chunk


cdef enum:
    # In characters of one script. No compound is this long: it is a list of words, or a sentence written in katakana.
    LONG_STRETCH = 64


cdef inline bint is_in_long_stretch(Chunk chunk, int position) noexcept nogil:
    cdef const uint8_t* scripts = &chunk.scripts[PAD]
    cdef int start = position, end = position + 1
    while end - start < LONG_STRETCH and start > 0 and scripts[start - 1] == scripts[position]:
        start -= 1
    while end - start < LONG_STRETCH and end < chunk.length and scripts[end] == scripts[position]:
        end += 1
    return end - start == LONG_STRETCH
