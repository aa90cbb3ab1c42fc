"""Marks as settled the words that `split` need neither tag nor score, which are most of them.

A word on every path can affect an ambiguous boundary only through tag transitions, and a word with one possible tag
blocks that influence. So only the words between an ambiguity and the nearest such word, on each side, need scores.
"""

from morph_analyzer.generators.spans cimport NO_SPAN, SHORTLISTED, Span
from morph_analyzer.lexicon.lexicon cimport FIRST_USER_WORD
from morph_analyzer.text.chunks cimport MAX_CHUNK


cdef void settle(Chunk chunk, Spans spans, Tagger tagger) noexcept nogil:
    cdef Span* settled[MAX_CHUNK]
    cdef Span* span
    cdef int position = 0, count = 0
    cdef bint follows_doubt = False
    while position < chunk.length:
        span = &spans.spans[spans.starting_at[position]]
        if span.sibling != NO_SPAN:
            while count:
                count -= 1
                settled[count].is_settled = False
                if has_one_edge(chunk, settled[count], tagger):
                    count = 0
            position, follows_doubt = end_of_doubt(spans, position), True
            continue
        if follows_doubt:
            follows_doubt = not has_one_edge(chunk, span, tagger)
        else:
            span.is_settled, settled[count] = True, span
            count += 1
        position = span.end


cdef inline bint has_one_edge(Chunk chunk, const Span* span, Tagger tagger) noexcept nogil:
    if span.is_narrow == SHORTLISTED or span.copies > 1:
        return False
    return span.word <= FIRST_USER_WORD or tagger.list_choices(chunk, span.end, span.word, True) == 1


cdef inline int end_of_doubt(Spans spans, int position) noexcept nogil:
    """The next position that no word crosses."""
    cdef int number, end = position + 1
    while position < end:
        number = spans.starting_at[position]
        while number != NO_SPAN:
            end, number = max(end, spans.spans[number].end), spans.spans[number].sibling
        position += 1
    return end
