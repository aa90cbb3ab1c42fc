"""Cuts folded text into units, which are what a position counts: single characters, Latin words and numbers."""

cimport cython

from morph_analyzer.text.folding cimport ALPHABET, DIGIT, FREE, SPACE, source_end

import numpy as np


cdef enum:
    # Latin, Greek and Cyrillic lie below this. Korean and Thai put no space before a particle, so their runs are cut.
    FIRST_UNSPACED_LETTER = 0x530
    LONGEST_UNIT = 64
    LINE_FEED = 10


cdef inline bint continues_run(FoldedText text, int at) noexcept:
    if text.bonds[at] == FREE or text.scripts[at] != text.scripts[at - 1]:
        return False
    return text.scripts[at] == DIGIT or (
        text.scripts[at] == ALPHABET and max(text.characters[at - 1], text.characters[at]) < FIRST_UNSPACED_LETTER
    )


@cython.final
cdef class Units:
    def __init__(self, FoldedText text not None):
        self.text = text
        self.starts = np.empty(text.length, np.int32)
        self.ends = np.empty(text.length, np.int32)
        self.gaps = np.empty(text.length, np.uint8)
        self.positions = np.empty(text.length, np.int32)
        self.cut()

    cdef void cut(self) noexcept:
        """Finds the units. It may be called again after `text` has loaded another text, if that is no longer."""
        cdef FoldedText text = self.text
        cdef int at, unit = -1
        cdef uint8_t gap = NO_GAP
        for at in range(text.length):
            if text.scripts[at] == SPACE:
                gap = LINE_GAP if gap == LINE_GAP or text.characters[at] == LINE_FEED else SPACE_GAP
            else:
                if unit < 0 or at - self.starts[unit] >= LONGEST_UNIT or not continues_run(text, at):
                    unit += 1
                    self.starts[unit], self.gaps[unit], gap = at, gap, NO_GAP
                self.ends[unit] = at + 1
            self.positions[at] = unit
        self.count = unit + 1

    def texts(self):
        cdef int unit
        return [self.text.slice(self.starts[unit], self.ends[unit]) for unit in range(self.count)]

    def source_range(self, int first, int end):
        """Where the units from `first` up to `end` lie in the caller's text."""
        if not 0 <= first < end <= self.count:
            raise IndexError(f"there are no units from {first} to {end}")
        return self.text.origins[self.starts[first]], source_end(self.text, self.ends[end - 1])
