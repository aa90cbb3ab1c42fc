"""The connection table: which words may follow each other inside a bunsetsu, and which may open or close one.

It is a hash table from a pair of traits to allowed or forbidden. Look-up backs off from words to endings to tags.
"""

cimport cython

from morph_analyzer.bunsetsu.traits cimport ENDING, TAG, WORD, mix

import numpy as np


cdef enum:
    NO_VERDICT = -1
    LEVEL_COUNT = 6
    LISTED = LEVEL_COUNT

LEVELS = ((WORD, WORD), (ENDING, WORD), (TAG, WORD), (WORD, TAG), (ENDING, TAG), (TAG, TAG))
cdef int[LEVEL_COUNT][2] levels = LEVELS


@cython.final
cdef class Connections:
    def __init__(self, slots):
        """`slots` is an open-addressing table of 2^n items. Each is 0, or a key whose lowest bit means "allowed"."""
        self.slots = slots.view(np.uint32)

    cdef bint allows(self, const uint32_t* before, const uint32_t* after) noexcept nogil:
        cdef int level, verdict
        for level in range(LEVEL_COUNT):
            verdict = self._verdict(key_of(level, before[levels[level][0]], after[levels[level][1]]))
            if verdict != NO_VERDICT:
                return verdict
        return False

    cdef bint lists(self, const uint32_t* traits) noexcept nogil:
        """Whether the training corpus uses this word, which admits it however high its cost in the lexicon."""
        return self._verdict(key_of(LISTED, traits[<int>WORD], 0)) == 1

    cdef inline int _verdict(self, uint32_t key) noexcept nogil:
        cdef uint32_t mask = self.slots.shape[0] - 1, at = (key >> 2) & mask
        while self.slots[at]:
            if self.slots[at] >> 1 == key >> 1:
                return self.slots[at] & 1
            at = (at + 1) & mask
        return NO_VERDICT


def pack_connections(verdicts, listed):
    """Builds the hash table from (level, trait before, trait after, is allowed) and the listed words' WORD traits."""
    items = [key_of(level, before, after) | verdict for level, before, after, verdict in verdicts]
    items += [key_of(LISTED, word, 0) | 1 for word in listed]
    cdef uint32_t[::1] slots = np.zeros(2 << len(items).bit_length(), np.uint32)
    cdef uint32_t item, at, mask = slots.shape[0] - 1
    for item in items:
        at = (item >> 2) & mask
        while slots[at]:
            at = (at + 1) & mask
        slots[at] = item
    return slots.base.view(np.int32)


cdef inline uint32_t key_of(int level, uint32_t before, uint32_t after) noexcept nogil:
    return mix(mix(mix(0, level), before), after) & ~3U | 2
