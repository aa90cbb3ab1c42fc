"""Cuts text into chunks that no word crosses. Each gets its own lattice, so memory is bounded and time is linear."""

from morph_analyzer.text.folding cimport FREE, HIRAGANA, OTHER, SAME_SOURCE, SPACE


cdef enum:
    FULL_STOP = 0x3002


cdef int chunk_start(FoldedText text, int position) noexcept nogil:
    """The first character from `position` on that is not white space, or the text's length."""
    while position < text.length and text.scripts[position] == SPACE:
        position += 1
    return position


cdef int chunk_end(FoldedText text, int start, bint at_full_stops) noexcept nogil:
    """A chunk ends at white space, after 。, or else at the safest cut before it grows past MAX_CHUNK."""
    cdef int end, best = start + MAX_CHUNK, safety, best_safety = -1
    for end in range(start + 1, start + MAX_CHUNK + 1):
        if text.scripts[end] == SPACE:
            return end
        if at_full_stops and text.characters[end - 1] == FULL_STOP and text.bonds[end] == FREE:
            return end
    for end in range(start + MAX_CHUNK // 2, start + MAX_CHUNK + 1):
        safety = cut_safety(text, end)
        if safety >= best_safety:
            best, best_safety = end, safety
    return best


cdef inline int cut_safety(FoldedText text, int at) noexcept nogil:
    cdef int before = text.scripts[at - 1], after = text.scripts[at]
    if text.bonds[at] != FREE:
        return -1 if text.bonds[at] == SAME_SOURCE else 0
    if before == after:
        return 1
    if before == OTHER:
        return 4
    return 3 if before == HIRAGANA else 2


def chunks(FoldedText text):
    """Yields the start and end of each chunk."""
    cdef int start = chunk_start(text, 0), end
    while start < text.length:
        end = chunk_end(text, start, True)
        yield start, end
        start = chunk_start(text, end)
