"""Row displacement: interleaves sparse rows in one array, so that a look-up is one addition and one check."""

cimport cython

import numpy as np

from morph_analyzer.buffers import grown


@cython.final
cdef class RowPacker:
    """Hands out slots from `reserved` on. The trie's nodes and the tag weights are both packed this way."""

    def __init__(self, int reserved):
        self.size = reserved
        self._taken = np.zeros(1024, np.uint8)
        self._cursors = [reserved] * 32

    cdef int place(self, const int32_t[::1] columns, int first, int count) except? -1:
        """Takes the slots base + column for `count` columns from `first` on, and returns the base."""
        cdef int lowest = columns[first], highest = lowest, size_class = 0, slot, base, i
        for i in range(first, first + count):
            lowest, highest = min(lowest, columns[i]), max(highest, columns[i])
        while (count - 1) >> size_class:
            size_class += 1
        # Where one row did not fit, the next of its size seldom does. Never looking back keeps packing linear.
        slot = self._cursors[size_class]
        while True:
            base = slot - lowest
            if base + highest >= self._taken.shape[0]:
                self._taken = grown(self._taken, base + highest + 1)
            for i in range(first, first + count):
                if self._taken[base + columns[i]]:
                    break
            else:
                break
            slot += 1
        for i in range(first, first + count):
            self._taken[base + columns[i]] = True
        self._cursors[size_class] = slot
        self.size = max(self.size, base + highest + 1)
        return base
