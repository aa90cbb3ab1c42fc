"""Section 5: a path scores the sum of its edges' scores and of the transitions between their tags."""

from morph_analyzer.features.characters cimport label_score
from morph_analyzer.features.weights cimport RERANKER
from morph_analyzer.features.words cimport WORD_FEATURES, describe_entry, describe_span, word_score
from morph_analyzer.lattice.lattice cimport Edge, same_span


cdef void score_edges(Chunk chunk, Lattice lattice) noexcept nogil:
    cdef int[WORD_FEATURES] features
    cdef int number, labels = 0
    cdef Edge* edge
    for number in range(lattice.size):
        edge = &lattice.edges[number]
        if number == 0 or not same_span(lattice, number - 1, number):
            describe_span(chunk, edge.start, edge.end, edge.word, features)
            labels = label_score(chunk, edge.start, edge.end)
        describe_entry(chunk, edge.start, edge.end, edge.word, edge.entry, features)
        edge.score = labels + word_score(chunk.weights, features, edge.tag, RERANKER)
