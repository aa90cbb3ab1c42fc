from libc.stdint cimport int32_t


cdef enum:
    NO_SPAN = -1
    # A value of `is_narrow`: the word was proposed together with its tags.
    SHORTLISTED = 2


cdef struct Span:
    int32_t start
    int32_t end
    int32_t word  # its first entry in the lexicon, UNKNOWN, or a user's word
    int32_t is_narrow
    int32_t is_settled  # it needs no tag; see settling.pyx
    int32_t copies  # how many edges each of its tags gets
    int32_t sibling  # the next span with the same start


cdef class Spans:
    cdef int size
    cdef Span[::1] spans
    # For each position, the first of the spans that start there.
    cdef int32_t[::1] starting_at

    cdef void clear(self, int length) noexcept nogil
    cdef int grow(self) except -1 nogil


cdef inline int find_span(Spans spans, int start, int end) noexcept nogil:
    cdef int span = spans.starting_at[start]
    while span != NO_SPAN and spans.spans[span].end != end:
        span = spans.spans[span].sibling
    return span


cdef inline int add_span(Spans spans, int start, int end, int word, int is_narrow) except -1 nogil:
    """Adds the span unless it is there already."""
    if find_span(spans, start, end) != NO_SPAN:
        return 0
    if spans.size == spans.spans.shape[0]:
        spans.grow()
    spans.spans[spans.size] = Span(start, end, word, is_narrow, False, 1, spans.starting_at[start])
    spans.starting_at[start] = spans.size
    spans.size += 1
    return 0
