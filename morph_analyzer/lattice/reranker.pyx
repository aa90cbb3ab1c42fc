"""Scores edges. A path scores the sum of its edges and their transitions: Kaji and Kitsuregawa (2014), section 5."""

from morph_analyzer.features.characters cimport label_score
from morph_analyzer.features.weights cimport FINE_LENGTHS, RERANKER
from morph_analyzer.features.words cimport (
    CONTEXT_FEATURES, SPAN_FEATURES, WORD_FEATURES, entry_score, find_span_rows, sum_untagged
)
from morph_analyzer.lattice.lattice cimport NO_EDGE, same_span
from morph_analyzer.lexicon.lexicon cimport NO_TAG

import numpy as np


cdef void score_edges(Chunk chunk, Lattice lattice) noexcept nogil:
    cdef int[WORD_FEATURES] rows
    cdef int number, shared = 0
    cdef Edge* edge
    for number in range(lattice.size):
        edge = &lattice.edges[number]
        if edge.tag == NO_TAG:
            continue
        if number == 0 or not same_span(lattice, number - 1, number):
            find_span_rows(chunk, edge.start, edge.end, edge.word, rows)
            shared = label_score(chunk, edge.start, edge.end)
            shared += sum_untagged(chunk.weights, rows, CONTEXT_FEATURES, SPAN_FEATURES, RERANKER)
        edge.score = shared + consult_dictionary(chunk, edge)
        edge.score += entry_score(chunk, edge.start, edge.end, edge.word, edge.entry, edge.tag, rows, RERANKER)


cdef inline int consult_dictionary(Chunk chunk, Edge* edge) noexcept nogil:
    """Sets the edge's connection classes, and returns the score for its cost."""
    if edge.entry < 0:
        edge.left, edge.right = chunk.weights.tag_classes[edge.tag, 0], chunk.weights.tag_classes[edge.tag, 1]
        return chunk.weights.unknown_scores[min(edge.end - edge.start, <int>FINE_LENGTHS) - 1]
    edge.left, edge.right = chunk.lexicon.entries[edge.entry].left, chunk.lexicon.entries[edge.entry].right
    return chunk.weights.cost_scores[chunk.lexicon.entries[edge.entry].cost]


cdef object list_transitions(Lattice lattice, Weights weights):
    """Rows of (edge, next edge, score), in order of the next. NO_EDGE is the chunk's start or end."""
    cdef list rows = []
    cdef int number, previous, position
    cdef Edge* edge
    for number in [*range(lattice.size), NO_EDGE]:
        edge = &lattice.boundary if number == NO_EDGE else &lattice.edges[number]
        position = lattice.length if number == NO_EDGE else edge.start
        if position == 0:
            rows += NO_EDGE, number, transition(lattice, weights, &lattice.boundary, edge)
        previous = lattice.ending_at[position]
        while previous != NO_EDGE:
            rows += previous, number, transition(lattice, weights, &lattice.edges[previous], edge)
            previous = lattice.edges[previous].sibling
    return np.array(rows, np.int32).reshape(-1, 3)
