from morph_analyzer.features.chunk cimport PAD, Chunk
from morph_analyzer.features.weights cimport (
    BEGIN, CUT_LEADS, END, LANES, LEAD_BUCKETS, LENGTHS, MATCH_COSTS, MATCH_TAGS, SCRIPT_BIGRAMS, SCRIPT_TRIGRAMS,
    SCRIPT_UNIGRAMS, SINGLE
)
from morph_analyzer.lexicon.lexicon cimport COSTS, TAGS, cost_bucket
from morph_analyzer.text.folding cimport SCRIPTS


# An n-gram that starts at p is a feature of the n + 2 characters from p - 1 on, and has a slot of weights for each.
# A dictionary match uses its slots for these characters instead:
cdef enum:
    FIRST_SLOT = 0
    INSIDE_SLOT = 1  # every character but the first
    LAST_SLOT = 2
    NEXT_SLOT = 3

cdef void score_characters(Chunk chunk) noexcept nogil


cdef inline int script_window(Chunk chunk, int start, int length) noexcept nogil:
    cdef int scripts = chunk.scripts[PAD + start]
    if length == 1:
        return SCRIPT_UNIGRAMS + scripts
    scripts = scripts * SCRIPTS + chunk.scripts[PAD + start + 1]
    if length == 2:
        return SCRIPT_BIGRAMS + scripts
    return SCRIPT_TRIGRAMS + scripts * SCRIPTS + chunk.scripts[PAD + start + 2]


cdef inline int length_class(int length) noexcept nogil:
    return min(length, <int>LENGTHS) - 1


cdef inline int match_cost_window(Chunk chunk, int start, int end, int entry) noexcept nogil:
    cdef int shape = length_class(end - start) * SCRIPTS + chunk.scripts[PAD + start]
    return MATCH_COSTS + shape * COSTS + cost_bucket(chunk.lexicon, entry)


cdef inline int match_tag_window(Chunk chunk, int start, int end, int entry) noexcept nogil:
    return MATCH_TAGS + length_class(end - start) * TAGS + chunk.lexicon.entries[entry].tag


cdef inline int cut_lead_window(Chunk chunk, int position) noexcept nogil:
    """The feature for how strongly dictionary costs favour a word boundary here, in buckets two nats wide."""
    cdef int bucket = min(max((chunk.cut_leads[position] >> 4) + LEAD_BUCKETS // 2, 0), LEAD_BUCKETS - 1)
    return CUT_LEADS + chunk.scripts[PAD + position] * LEAD_BUCKETS + bucket


cdef inline int label_score(Chunk chunk, int start, int end) noexcept nogil:
    """The reranker's score for the BIES labels of a word's characters."""
    if end - start == 1:
        return chunk.scores[(PAD + start) * LANES + SINGLE]
    return chunk.scores[(PAD + start) * LANES + BEGIN] + chunk.scores[(PAD + end - 1) * LANES + END]
