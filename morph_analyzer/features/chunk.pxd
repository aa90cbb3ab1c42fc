from libc.stdint cimport int32_t, uint8_t, uint32_t

from morph_analyzer.features.weights cimport Weights
from morph_analyzer.lexicon.lexicon cimport UNKNOWN, Lexicon
from morph_analyzer.lexicon.trie cimport Trie
from morph_analyzer.text.folding cimport FoldedText


cdef enum:
    # Blanks on each side, so that a window never leaves the arrays. Padded arrays hold position p at PAD + p.
    PAD = 4
    ORDERS = 3
    # How many n-grams around each end of a word are its features.
    SIDE_FEATURES = 5
    NOT_LOOKED_UP = -1

# Whether the narrow lattice may, must or must not have a word boundary before a character.
cdef enum:
    MAY_CUT = 0
    NEVER_CUT = 1
    MUST_CUT = 2


cdef struct Match:
    int32_t end
    int32_t entry
    int32_t cost


# A window of weights, applied as that of a 3-gram with this start.
cdef struct PlacedWindow:
    int32_t start
    int32_t window


cdef class Chunk:
    cdef Lexicon lexicon
    cdef Weights weights
    cdef readonly int offset
    cdef readonly int length
    cdef uint8_t[::1] cuts
    # These four arrays are padded.
    cdef uint32_t[::1] characters
    cdef uint8_t[::1] scripts
    cdef int32_t[::1] ngrams  # for each position, the weight windows of the 1-, 2- and 3-gram that start there
    cdef int32_t[::1] scores  # LANES for each position
    # The lexicon's words that start at p are matches[first_match[p]:first_match[p + 1]], shortest first.
    cdef Match[::1] matches
    cdef int32_t[::1] first_match
    # For each position, by dictionary costs alone: the cheapest path with no boundary there, less the cheapest with.
    cdef int32_t[::1] cut_leads
    cdef PlacedWindow[::1] kanji_windows
    cdef int kanji_window_count
    # For each position, the cached weight rows of the SIDE_FEATURES of words that start there, and that end there.
    cdef int[::1] start_rows, end_rows
    cdef uint8_t[::1] _bonds
    cdef int32_t[::1] _codes, _nodes, _costs_before, _costs_after

    cdef int load(self, FoldedText text, int start, int end) except -1 nogil
    cdef void forget_side_rows(self) noexcept nogil
    cdef void _find_ngrams(self) noexcept nogil
    cdef int _find_words(self) except -1 nogil
    cdef void _take_first_steps(self, Trie trie) noexcept nogil
    cdef void _weigh_cuts(self) noexcept nogil


cdef inline int ngram_at(Chunk chunk, int start, int length) noexcept nogil:
    return chunk.ngrams[(PAD + start) * ORDERS + length - 1]


cdef inline int word_at(Chunk chunk, int start, int end) noexcept nogil:
    """The first entry of the word with this span, or UNKNOWN."""
    cdef int match
    for match in range(chunk.first_match[start], chunk.first_match[start + 1]):
        if chunk.matches[match].end == end:
            return chunk.matches[match].entry
    return UNKNOWN
