"""Character features for the structure of kanji compounds, where the scripts give no clue to the boundaries.

One kind is the length of a run of kanji, seen from its two ends: four kanji are mostly cut in the middle. The other
is a hint: what a second dictionary says of two or three kanji, such as that 参政権 is two kanji and then one.
"""

from libc.stdint cimport uint32_t, uint64_t

from morph_analyzer.features.chunk cimport PAD, PlacedWindow
from morph_analyzer.features.hints cimport NO_HINT, check_of, extend_hash, hint_of, slot_of
from morph_analyzer.features.weights cimport HINTS, KANJI_RUN_ENDS, KANJI_RUN_STARTS, RUN_LENGTHS, SHORTEST_RUN
from morph_analyzer.prefetch cimport prefetch
from morph_analyzer.text.folding cimport KANJI

import numpy as np


cdef void prefetch_hints(Chunk chunk) noexcept nogil:
    """Starts loading the slots that `find_kanji_features` will read."""
    cdef size_t mask = chunk.weights.hints.shape[0] - 1
    cdef int at
    cdef uint64_t pair
    for at in range(PAD, PAD + chunk.length - 2):
        if (chunk.scripts[at] == KANJI) & (chunk.scripts[at + 1] == KANJI) & (chunk.scripts[at + 2] == KANJI):
            pair = extend_hash(extend_hash(0, chunk.characters[at]), chunk.characters[at + 1])
            prefetch(&chunk.weights.hints[pair & mask])
            prefetch(&chunk.weights.hints[extend_hash(pair, chunk.characters[at + 2]) & mask])
            pair = extend_hash(extend_hash(0, chunk.characters[at + 1]), chunk.characters[at + 2])
            prefetch(&chunk.weights.hints[pair & mask])


cdef void find_kanji_features(Chunk chunk) noexcept nogil:
    """Fills the chunk's `kanji_windows`."""
    cdef int end, start = 0
    for end in range(chunk.length + 1):
        if chunk.scripts[PAD + end] != KANJI:
            if end - start >= SHORTEST_RUN:
                describe_run(chunk, start, end)
            start = end + 1


cdef inline void describe_run(Chunk chunk, int start, int end) noexcept nogil:
    cdef int at, length = min(end - start - SHORTEST_RUN, RUN_LENGTHS - 1)
    cdef uint64_t pair
    add_window(chunk, start, KANJI_RUN_STARTS + length)
    add_window(chunk, end - SHORTEST_RUN, KANJI_RUN_ENDS + length)
    for at in range(start, end - 1):
        pair = extend_hash(extend_hash(0, chunk.characters[PAD + at]), chunk.characters[PAD + at + 1])
        add_hint(chunk, at, pair)
        if at + 2 < end:
            add_hint(chunk, at, extend_hash(pair, chunk.characters[PAD + at + 2]))


cdef inline void add_hint(Chunk chunk, int start, uint64_t hashed) noexcept nogil:
    cdef int hint = hint_of(<const uint32_t*>&chunk.weights.hints[0], chunk.weights.hints.shape[0], hashed)
    if hint != NO_HINT:
        add_window(chunk, start, HINTS + hint)


cdef inline void add_window(Chunk chunk, int start, int window) noexcept nogil:
    chunk.kanji_windows[chunk.kanji_window_count] = PlacedWindow(start, window)
    chunk.kanji_window_count += 1


def pack_hints(dict hints):
    """Returns the table for these strings, each with a kind of hint from 0 to 15."""
    cdef uint32_t[::1] table = np.zeros(1 << (len(hints) * 3 // 2 + 1).bit_length(), np.uint32)
    cdef uint64_t hashed
    for kanji, hint in hints.items():
        hashed = 0
        for character in kanji:
            hashed = extend_hash(hashed, ord(character))
        table[slot_of(&table[0], table.shape[0], hashed)] = check_of(hashed) | <uint32_t>hint
    return table.base.view(np.int32)
