from libc.stdint cimport uint8_t, uint16_t

from morph_analyzer.lexicon.trie cimport Trie


cdef enum:
    # No word has tag 0: it marks the ends of a chunk in transitions, and "any tag" in features.
    NO_TAG = 0
    TAGS = 256
    # A cost is a negative log probability, in eighths of a nat. Features see only which of COSTS buckets it is in.
    COSTS = 16
    BUCKET_SHIFT = 4
    CORPUS_COST = 255  # marks a word that only the corpus has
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
    # The classes by which it connects to the words before and after it.
    uint16_t left
    uint16_t right


cdef class Lexicon:
    # From a folded word to the first of its entries. They follow each other, one for each tag, cheapest first.
    cdef readonly Trie trie
    cdef readonly object table
    cdef const Entry[::1] entries


cdef inline int cost_bucket(Lexicon lexicon, int entry) noexcept nogil:
    return lexicon.entries[entry].cost >> BUCKET_SHIFT
