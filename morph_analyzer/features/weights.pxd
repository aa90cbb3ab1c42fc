from libc.stdint cimport int16_t, int32_t, uint8_t

from morph_analyzer.lexicon.lexicon cimport COSTS, FORMS, TAGS
from morph_analyzer.lexicon.trie cimport Trie
from morph_analyzer.text.folding cimport SCRIPTS


# The four scores (lanes) of a character: the segmenter's for label B, and the reranker's for B, E and S. I scores 0.
cdef enum:
    GENERATOR_BEGIN = 0
    BEGIN = 1
    END = 2
    SINGLE = 3
    LANES = 4

# A window holds one character feature's weights: a slot of LANES weights for each nearby character that it scores.
cdef enum:
    SLOTS = 5
    WINDOW = SLOTS * LANES

cdef enum:
    LENGTHS = 5  # 1, 2, 3, 4, and 5 or more
    FINE_LENGTHS = 12
    NEXT_CHARACTERS = 128
    OPEN_TAGS = 16
    LEAD_BUCKETS = 16

# Where each kind of window starts. Window 0 stays zero, for n-grams that the model has never seen.
cdef enum:
    SCRIPT_UNIGRAMS = 1
    SCRIPT_BIGRAMS = SCRIPT_UNIGRAMS + SCRIPTS
    SCRIPT_TRIGRAMS = SCRIPT_BIGRAMS + SCRIPTS * SCRIPTS
    MATCH_COSTS = SCRIPT_TRIGRAMS + SCRIPTS * SCRIPTS * SCRIPTS
    MATCH_TAGS = MATCH_COSTS + LENGTHS * SCRIPTS * COSTS
    CUT_LEADS = MATCH_TAGS + LENGTHS * TAGS
    FIRST_NGRAM = CUT_LEADS + SCRIPTS * LEAD_BUCKETS

# No word starts with white space, so the windows of that script are free. The features of kanji runs live there, which
# lets a model without them keep the same layout.
cdef enum:
    SHORTEST_RUN = 3
    RUN_LENGTHS = COSTS // 2
    KANJI_RUN_STARTS = MATCH_COSTS
    KANJI_RUN_ENDS = KANJI_RUN_STARTS + RUN_LENGTHS
    HINTS = CUT_LEADS
    HINT_KINDS = LEAD_BUCKETS

# Where an n-gram can stand in relation to a word.
cdef enum:
    BEFORE = 0
    PREFIX = 1
    SUFFIX = 2
    AFTER = 3
    ROLES = 4

# Where each kind of word feature starts. One feature for each entry follows these, then ROLES for each window.
cdef enum:
    SHAPES = 0
    RUN_POSITIONS = SHAPES + 2 * LENGTHS * SCRIPTS * SCRIPTS
    ENTRY_COSTS = RUN_POSITIONS + 2 * FINE_LENGTHS * SCRIPTS * 4
    ENTRY_FORMS = ENTRY_COSTS + (COSTS + 1) * LENGTHS * SCRIPTS
    ENTRY_RANKS = ENTRY_FORMS + FORMS * NEXT_CHARACTERS
    FIRST_WORD = ENTRY_RANKS + COSTS + 2

# A cell holds the weights of one word feature with one tag.
cdef enum:
    CELL_TAG = 0
    TAGGER = 1
    RERANKER = 2
    CELL = 3


cdef class Weights:
    cdef readonly Trie ngrams
    cdef readonly dict arrays
    cdef readonly int tag_count
    cdef readonly int first_ngram_feature
    # Whether each n-gram's window already includes those of its prefixes.
    cdef bint merged
    cdef const int16_t[::1] windows
    # A sparse matrix, packed by row displacement: feature f with tag t is cell rows[f] + t, if its CELL_TAG is t.
    cdef const int32_t[::1] rows
    cdef const int16_t[::1] cells
    cdef const int16_t[::1] label_transitions
    cdef const int16_t[::1] tag_transitions
    # The reranker's prior, which training leaves fixed: the dictionary's word and connection costs, as scores.
    cdef const int16_t[::1] cost_scores  # by an entry's cost
    cdef const int16_t[::1] unknown_scores  # by an unknown word's length, up to FINE_LENGTHS
    cdef const int16_t[:, ::1] connections  # by a word's right class and the next word's left class
    cdef const int16_t[:, ::1] tag_classes  # the left and right class of a word that the lexicon lacks
    # The table of hints.pxd. It is empty if the model has no features of kanji runs.
    cdef const int32_t[::1] hints
    # For each script, the tags that an unknown word may take, ended by NO_TAG.
    cdef const uint8_t[::1] open_tags
