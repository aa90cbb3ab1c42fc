# The features of a tagged word: Kaji and Kitsuregawa (2014), table 2. All are inline, as this is the hottest code.

from libc.stdint cimport int16_t
from libc.string cimport memcpy

from morph_analyzer.features.characters cimport length_class
from morph_analyzer.features.chunk cimport NOT_LOOKED_UP, PAD, SIDE_FEATURES, Chunk, ngram_at
from morph_analyzer.features.weights cimport (
    AFTER, BEFORE, CELL, CELL_TAG, ENTRY_COSTS, ENTRY_FORMS, ENTRY_RANKS, FINE_LENGTHS, FIRST_WORD, LENGTHS,
    NEXT_CHARACTERS, PREFIX, ROLES, RUN_POSITIONS, SHAPES, SUFFIX, Weights
)
from morph_analyzer.lexicon.lexicon cimport COSTS, cost_bucket
from morph_analyzer.prefetch cimport prefetch
from morph_analyzer.text.folding cimport SCRIPTS


# A word's features, in this order. Those from CONTEXT_FEATURES on also count whatever the tag, under NO_TAG.
cdef enum:
    CONTEXT_FEATURES = 2 * SIDE_FEATURES
    SPAN_FEATURES = CONTEXT_FEATURES + 3
    WORD_FEATURES = SPAN_FEATURES + 3

# Tags are numbered by frequency, so the first few cache lines of a row hold nearly all the cells that are read.
cdef enum:
    CACHE_LINE = 64
    PREFETCHED_LINES = 3


cdef inline int ngram_feature(Chunk chunk, int start, int length, int role) noexcept nogil:
    return chunk.weights.first_ngram_feature + ngram_at(chunk, start, length) * ROLES + role


cdef inline void describe_start(Chunk chunk, int start, int* features) noexcept nogil:
    features[0] = ngram_feature(chunk, start - 1, 1, BEFORE)
    features[1] = ngram_feature(chunk, start - 2, 2, BEFORE)
    features[2] = ngram_feature(chunk, start - 3, 3, BEFORE)
    features[3] = ngram_feature(chunk, start, 1, PREFIX)
    features[4] = ngram_feature(chunk, start, 2, PREFIX)


cdef inline void describe_end(Chunk chunk, int end, int* features) noexcept nogil:
    features[0] = ngram_feature(chunk, end - 1, 1, SUFFIX)
    features[1] = ngram_feature(chunk, end - 2, 2, SUFFIX)
    features[2] = ngram_feature(chunk, end, 1, AFTER)
    features[3] = ngram_feature(chunk, end, 2, AFTER)
    features[4] = ngram_feature(chunk, end, 3, AFTER)


cdef inline void describe_span(Chunk chunk, int start, int end, int word, int* features) noexcept nogil:
    """Fills in the features that all of a span's tags share. `word` is its first entry, or negative."""
    describe_start(chunk, start, features)
    describe_end(chunk, end, features + SIDE_FEATURES)
    describe_whole(chunk, start, end, word, features)


cdef inline void describe_whole(Chunk chunk, int start, int end, int word, int* features) noexcept nogil:
    cdef int known = word >= 0, first = chunk.scripts[PAD + start], last = chunk.scripts[PAD + end - 1]
    cdef int run_ends = 2 * (chunk.scripts[PAD + start - 1] != first) + (chunk.scripts[PAD + end] != last)
    cdef int fine_length = min(end - start, <int>FINE_LENGTHS) - 1
    # All unknown words share the feature before the first word's.
    features[10] = FIRST_WORD + (word if known else -1)
    features[11] = SHAPES + ((known * LENGTHS + length_class(end - start)) * SCRIPTS + first) * SCRIPTS + last
    features[12] = RUN_POSITIONS + ((known * FINE_LENGTHS + fine_length) * SCRIPTS + first) * 4 + run_ends


cdef inline int next_character_class(Chunk chunk, int at) noexcept nogil:
    """Inflected forms are told apart by the kana or punctuation after them; of the rest, the script is enough."""
    cdef unsigned int character = chunk.characters[PAD + at]
    if 0x3041 <= character < 0x30A0:
        return 32 + character - 0x3041
    if 0x3001 <= character < 0x3011:
        return 16 + character - 0x3001
    return chunk.scripts[PAD + at]


cdef inline void describe_entry(Chunk chunk, int start, int end, int word, int entry, int* features) noexcept nogil:
    """Fills in what the lexicon says about the span with one tag. `entry` is negative if it lacks that pair."""
    cdef int cost = COSTS, form = 0, above_cheapest = COSTS
    if entry >= 0:
        cost, form = cost_bucket(chunk.lexicon, entry), chunk.lexicon.entries[entry].form
        above_cheapest = max(cost - cost_bucket(chunk.lexicon, word), 0)
    features[13] = ENTRY_COSTS + (cost * LENGTHS + length_class(end - start)) * SCRIPTS + chunk.scripts[PAD + start]
    features[14] = ENTRY_FORMS + form * NEXT_CHARACTERS + next_character_class(chunk, end)
    features[15] = ENTRY_RANKS + above_cheapest


cdef inline void find_rows(Weights weights, const int* features, int first, int last, int* rows) noexcept nogil:
    """Sets rows[first:last] to the offsets in `weights.cells` where those features' weights start."""
    cdef int i
    for i in range(first, last):
        rows[i] = weights.rows[features[i]] * CELL


cdef inline void look_up_sides(Chunk chunk, int start, int end) noexcept nogil:
    """Caches the rows of the n-gram features at a word's two ends, which words with the same start or end share."""
    cdef int[SIDE_FEATURES] features
    if chunk.start_rows[start * SIDE_FEATURES] == NOT_LOOKED_UP:
        describe_start(chunk, start, features)
        fetch_side(chunk.weights, features, &chunk.start_rows[start * SIDE_FEATURES])
    if chunk.end_rows[end * SIDE_FEATURES] == NOT_LOOKED_UP:
        describe_end(chunk, end, features)
        fetch_side(chunk.weights, features, &chunk.end_rows[end * SIDE_FEATURES])


cdef inline void fetch_side(Weights weights, const int* features, int* rows) noexcept nogil:
    cdef int i, line
    find_rows(weights, features, 0, SIDE_FEATURES, rows)
    for i in range(SIDE_FEATURES):
        for line in range(PREFETCHED_LINES):
            prefetch(<const char*>&weights.cells[rows[i]] + line * CACHE_LINE)


cdef inline void find_span_rows(Chunk chunk, int start, int end, int word, int* rows) noexcept nogil:
    cdef int[WORD_FEATURES] features
    look_up_sides(chunk, start, end)
    memcpy(rows, &chunk.start_rows[start * SIDE_FEATURES], SIDE_FEATURES * sizeof(int))
    memcpy(rows + SIDE_FEATURES, &chunk.end_rows[end * SIDE_FEATURES], SIDE_FEATURES * sizeof(int))
    describe_whole(chunk, start, end, word, features)
    find_rows(chunk.weights, features, CONTEXT_FEATURES, SPAN_FEATURES, rows)


cdef inline int sum_tagged(Weights weights, const int* rows, int tag, int model) noexcept nogil:
    """The weights of a word's features with this tag. `model` is TAGGER or RERANKER."""
    cdef int i, total = 0
    cdef size_t cell, column = <size_t>tag * CELL
    for i in range(WORD_FEATURES):
        cell = <unsigned int>rows[i] + column
        # A mask, because the processor cannot predict whether the cell is this feature's.
        total += weights.cells[cell + model] & -(weights.cells[cell + CELL_TAG] == <int16_t>tag)
    return total


cdef inline int sum_untagged(Weights weights, const int* rows, int first, int last, int model) noexcept nogil:
    """Sums the tag-independent weights of rows[first:last]. They are in each row's first cell, which needs no check."""
    cdef int i, total = 0
    for i in range(first, last):
        total += weights.cells[<size_t><unsigned int>rows[i] + model]
    return total


cdef inline int entry_score(
    Chunk chunk, int start, int end, int word, int entry, int tag, int* rows, int model
) noexcept nogil:
    """The score of a tagged word, less what all of its span's tags share. `rows` are from `find_span_rows`."""
    cdef int[WORD_FEATURES] features
    describe_entry(chunk, start, end, word, entry, features)
    find_rows(chunk.weights, features, SPAN_FEATURES, WORD_FEATURES, rows)
    return (
        sum_tagged(chunk.weights, rows, tag, model)
        + sum_untagged(chunk.weights, rows, SPAN_FEATURES, WORD_FEATURES, model)
    )
