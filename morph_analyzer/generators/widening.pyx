"""Adds the unlikely words that search and a low θ need: known words, single characters, and the ends of script runs."""

from morph_analyzer.features.chunk cimport MUST_CUT, PAD, word_at
from morph_analyzer.generators.spans cimport add_span


# Bounds the candidates of a run, however long it is.
cdef enum:
    LONGEST_AFFIX = 24


cdef int widen(Chunk chunk, Spans spans) except -1 nogil:
    cdef int start, match, run_start = 0, limit = 0
    for start in range(chunk.length):
        # No word crosses the ends of a user's word.
        while limit <= start or chunk.cuts[limit] != MUST_CUT:
            limit += 1
        add_word(chunk, spans, start, start + 1)
        for match in range(chunk.first_match[start], chunk.first_match[start + 1]):
            if chunk.matches[match].end <= limit:
                add_span(spans, start, chunk.matches[match].end, chunk.matches[match].entry, False)
        if start + 1 == limit or chunk.scripts[PAD + start + 1] != chunk.scripts[PAD + start]:
            add_affixes(chunk, spans, run_start, start + 1)
            run_start = start + 1
    return 0


cdef inline int add_affixes(Chunk chunk, Spans spans, int start, int end) except -1 nogil:
    cdef int length
    for length in range(2, min(end - start, <int>LONGEST_AFFIX) + 1):
        add_word(chunk, spans, start, start + length)
        add_word(chunk, spans, end - length, end)
    return 0


cdef inline int add_word(Chunk chunk, Spans spans, int start, int end) except -1 nogil:
    return add_span(spans, start, end, word_at(chunk, start, end), False)
