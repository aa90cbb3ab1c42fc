"""Scores each document by the window in which most of a query's words stand together."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport calloc, free

from morph_analyzer.search.postings.occurrences cimport DOCUMENT_SHIFT, Occurrences, probability_of
from morph_analyzer.search.postings.posting_values cimport Occurrence


# One word's occurrences, and the one of them that counts in the current window.
cdef struct Word:
    const Occurrence* next
    const Occurrence* end
    double weight
    int64_t counted_place
    double counted_value


def add_best_passages(double[::1] scores, list lists, list weights, int width, double power):
    """Adds to each document's score that of its best window of `width` positions.

    A window scores the weight of each list that occurs in it, once, times that occurrence's probability to `power`.
    """
    cdef int count = len(lists), number
    cdef Occurrences found
    cdef Word* words = <Word*>calloc(count + 1, sizeof(Word))
    cdef Word** present = <Word**>calloc(count + 1, sizeof(Word*))
    try:
        if words == NULL or present == NULL:
            raise MemoryError
        for number in range(count):
            found = lists[number]
            words[number] = Word(found.items, found.items + found.size, weights[number], 0, 0)
            if found.size and found.items[found.size - 1].place >> DOCUMENT_SHIFT >= scores.shape[0]:
                raise IndexError("an occurrence lies beyond the last document")
        with nogil:
            add_to_documents(scores, words, count, present, width, power)
    finally:
        free(words)
        free(present)


cdef void add_to_documents(
    double[::1] scores, Word* words, int count, Word** present, int width, double power
) noexcept nogil:
    cdef int64_t document, own
    cdef int number, size
    while True:
        document, size = INT64_MAX, 0
        for number in range(count):
            if words[number].next != words[number].end:
                own = words[number].next.place >> DOCUMENT_SHIFT
                if own < document:
                    document, size = own, 0
                if own == document:
                    present[size] = &words[number]
                    size += 1
        if not size:
            return
        scores[document] += best_window(present, size, (document + 1) << DOCUMENT_SHIFT, width, power)


cdef double best_window(Word** words, int count, int64_t limit, int width, double power) noexcept nogil:
    """Merges the words' occurrences up to the place `limit`, and scores the window that ends at each."""
    cdef double best = 0, total, value
    cdef int64_t place
    cdef Word* first
    cdef int number
    for number in range(count):
        words[number].counted_value = 0
    while True:
        first, place = NULL, limit
        for number in range(count):
            if words[number].next != words[number].end and words[number].next.place < place:
                first, place = words[number], words[number].next.place
        if first == NULL:
            return best
        value = first.weight * probability_of(first.next, power)
        first.next += 1
        if value >= first.counted_value or first.counted_place <= place - width:
            first.counted_place, first.counted_value = place, value
            total = 0
            for number in range(count):
                total += words[number].counted_value * (words[number].counted_place > place - width)
            best = max(best, total)
