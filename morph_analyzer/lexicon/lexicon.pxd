from libc.stdint cimport uint8_t

from morph_analyzer.lexicon.trie cimport Trie


cdef enum:
    # Tag 0 is no word's: it marks the ends of a chunk in transitions, and "any tag" in features.
    NO_TAG = 0
    TAGS = 256
    COSTS = 16
    FORMS = 128

# An entry number is an index into the lexicon, UNKNOWN, or FIRST_USER_WORD minus an index into the user's words.
cdef enum:
    UNKNOWN = -1
    FIRST_USER_WORD = -2


cdef struct Entry:
    uint8_t tag
    uint8_t cost
    uint8_t form
    uint8_t is_last


cdef class Lexicon:
    # From a folded word to the first of its entries. They follow each other, one for each tag, cheapest first.
    cdef readonly Trie trie
    cdef readonly object table
    cdef const Entry[::1] entries
