"""Scores each character's labels from nearby n-grams and dictionary words: Kaji and Kitsuregawa (2014), table 1."""

from libc.stdint cimport int16_t, int32_t
from libc.string cimport memcpy, memset

from morph_analyzer.features.chunk cimport ORDERS, ngram_at
from morph_analyzer.features.kanji cimport find_kanji_features, prefetch_hints
from morph_analyzer.features.weights cimport WINDOW


cdef void score_characters(Chunk chunk) noexcept nogil:
    cdef int start, length, match, number
    if chunk.weights.hints.shape[0]:
        prefetch_hints(chunk)
    memset(&chunk.scores[0], 0, (chunk.length + 2 * PAD) * LANES * sizeof(int32_t))
    for start in range(-ORDERS, chunk.length + 1):
        if chunk.weights.merged:
            # A longer n-gram always has a higher number than its prefixes, and an unseen one has 0.
            add_ngrams(
                chunk,
                start,
                max(ngram_at(chunk, start, 1), ngram_at(chunk, start, 2), ngram_at(chunk, start, 3)),
                script_window(chunk, start, ORDERS),
            )
        else:
            for length in range(1, ORDERS + 1):
                add_ngrams(chunk, start, ngram_at(chunk, start, length), script_window(chunk, start, length))
    for start in range(1, chunk.length):
        add_ngrams(chunk, start, cut_lead_window(chunk, start), 0)
    for start in range(chunk.length):
        for match in range(chunk.first_match[start], chunk.first_match[start + 1]):
            add_word(chunk, start, chunk.matches[match].end, chunk.matches[match].entry)
    chunk.kanji_window_count = 0
    if chunk.weights.hints.shape[0]:
        find_kanji_features(chunk)
    for number in range(chunk.kanji_window_count):
        add_ngrams(chunk, chunk.kanji_windows[number].start, chunk.kanji_windows[number].window, 0)


cdef inline void sum_windows(Chunk chunk, int first, int second, int32_t* total) noexcept nogil:
    cdef const int16_t* one = &chunk.weights.windows[first * WINDOW]
    cdef const int16_t* other = &chunk.weights.windows[second * WINDOW]
    cdef int i
    for i in range(WINDOW):
        total[i] = one[i] + other[i]


cdef inline void add_slot(Chunk chunk, int position, const int32_t* window, int slot) noexcept nogil:
    # Through a local copy, which tells the compiler that the lanes do not overlap and can be one vector addition.
    cdef int32_t* scores = &chunk.scores[(PAD + position) * LANES]
    cdef int32_t[LANES] total
    cdef int lane
    for lane in range(LANES):
        total[lane] = scores[lane] + window[slot * LANES + lane]
    memcpy(scores, total, sizeof(total))


cdef inline void add_ngrams(Chunk chunk, int start, int characters, int scripts) noexcept nogil:
    cdef int32_t[WINDOW] window
    cdef int slot
    sum_windows(chunk, characters, scripts, window)
    for slot in range(ORDERS + 2):
        add_slot(chunk, start - 1 + slot, window, slot)


cdef inline void add_word(Chunk chunk, int start, int end, int entry) noexcept nogil:
    cdef int32_t[WINDOW] window
    cdef int inside
    sum_windows(chunk, match_cost_window(chunk, start, end, entry), match_tag_window(chunk, start, end, entry), window)
    add_slot(chunk, start, window, FIRST_SLOT)
    for inside in range(start + 1, end):
        add_slot(chunk, inside, window, INSIDE_SLOT)
    add_slot(chunk, end - 1, window, LAST_SLOT)
    add_slot(chunk, end, window, NEXT_SLOT)
