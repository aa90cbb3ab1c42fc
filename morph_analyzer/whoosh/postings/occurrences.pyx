"""Lists of the places where something occurs, and the few operations that every query is made of."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport exp2
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memset

from morph_analyzer.whoosh.postings.posting_values cimport (
    DOUBT_PER_BIT, HIGHEST_DOUBT, LONGEST_SPAN, Occurrence, doubt_of, read_occurrence
)

import numpy as np

from morph_analyzer.errors import InputError

cdef enum:
    DOCUMENT_SHIFT = 32
    MOST_DOCUMENTS = 1 << 30
    SIEVE_BITS_AN_ITEM = 16
    # A list that is more times shorter than the other is quicker to leap through than to sift with.
    MOST_SIFTED_RATIO = 24

cdef int64_t POSITION_MASK = 0xFFFFFFFF
cdef uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15

cdef double[256] PROBABILITIES = [exp2(-<double>doubt / DOUBT_PER_BIT) for doubt in range(HIGHEST_DOUBT + 1)]


cdef inline uint8_t doubt_in(const Occurrence* occurrence) noexcept:
    """An occurrence is as likely as the less likely of its two ends."""
    return max(occurrence.start_doubt, occurrence.end_doubt)


@cython.final
cdef class Occurrences:
    """In order of place and then of span, each such pair once. Only `read` changes a list."""

    def __dealloc__(self):
        PyMem_Free(self.items)
        PyMem_Free(self.sieve)

    def __len__(self):
        return self.size

    @property
    def nbytes(self):
        return self.capacity * sizeof(Occurrence) + self.size * SIEVE_BITS_AN_ITEM // 4

    cdef int _grow(self) except -1:
        cdef Py_ssize_t capacity = self.capacity + self.capacity // 2 + 16
        cdef void* items = PyMem_Realloc(self.items, capacity * sizeof(Occurrence))
        if items == NULL:
            raise MemoryError
        self.items, self.capacity = <Occurrence*>items, capacity
        return 0

    cdef inline int _add(self, Occurrence new) except -1:
        """`new` must not start before the last. Of two in one span, the typed spelling stays, or else the likelier."""
        cdef Py_ssize_t at = self.size, moved
        cdef Occurrence* old
        while at and self.items[at - 1].place == new.place and self.items[at - 1].span >= new.span:
            at -= 1
            old = &self.items[at]
            if old.span == new.span:
                if (not new.kinds) if (not new.kinds) != (not old.kinds) else doubt_in(&new) < doubt_in(old):
                    old[0] = new
                return 0
        if self.size == self.capacity:
            self._grow()
        for moved in range(self.size, at, -1):
            self.items[moved] = self.items[moved - 1]
        self.items[at] = new
        self.longest_span = max(self.longest_span, new.span)
        self.size += 1
        return 0

    cdef inline Py_ssize_t _seek(self, int64_t place, Py_ssize_t low) noexcept:
        """The first item from `low` on that does not start before `place`. Quick when it is near."""
        cdef Py_ssize_t stride = 1, high = low, middle
        while high < self.size and self.items[high].place < place:
            low = high + 1
            high += stride
            stride *= 2
        high = min(high, self.size)
        while low < high:
            middle = (low + high) // 2
            if self.items[middle].place < place:
                low = middle + 1
            else:
                high = middle
        return low

    cdef int _make_sieve(self) except -1:
        """Most occurrences are not followed by a given unit. One bit tells so much sooner than a search."""
        cdef int width = 3
        cdef Py_ssize_t number
        cdef uint64_t bit
        while (<Py_ssize_t>1 << width) < self.size * SIEVE_BITS_AN_ITEM:
            width += 1
        cdef void* sieve = PyMem_Realloc(self.sieve, <size_t>1 << (width - 3))
        if sieve == NULL:
            raise MemoryError
        self.sieve = <uint8_t*>memset(sieve, 0, <size_t>1 << (width - 3))
        self.sieve_shift, self.sieved_size = 64 - width, self.size
        for number in range(self.size):
            bit = self._bit_of(self.items[number].place)
            self.sieve[bit >> 3] |= 1 << (bit & 7)
        return 0

    cdef inline uint64_t _bit_of(self, int64_t place) noexcept:
        return <uint64_t>place * GOLDEN_RATIO >> self.sieve_shift

    cdef inline bint _may_start_at(self, int64_t place) noexcept:
        cdef uint64_t bit = self._bit_of(place)
        return self.sieve[bit >> 3] >> (bit & 7) & 1

    def read(self, int64_t document, bytes value not None):
        """Appends a posting. Its document must come after the last one."""
        self.add_posting(document, value, len(value))

    cdef int add_posting(self, int64_t document, const uint8_t* at, Py_ssize_t size) except -1:
        cdef const uint8_t* end = at + size
        cdef Occurrence found
        if not 0 <= document < MOST_DOCUMENTS:
            raise InputError("the index is damaged: a posting names no document; build it again")
        found.place = document << DOCUMENT_SHIFT
        if size == 1 and at[0] == 0:
            # It borrows its occurrences. One without a span stands for the document.
            return self._add(Occurrence(found.place, 0, 0, 0, 0, 0))
        while at < end:
            at = read_occurrence(at, end, &found)
            if at == NULL:
                raise InputError("the index is damaged: a posting is cut short; build it again")
            self._add(found)
        return 0

    def followed_by(self, Occurrences following not None, int kinds=0, gaps=(0, -1, -1)):
        """Each occurrence joined to those of `following` that start where it ends.

        `gaps` gives, for each sort of white space between them, the kinds that it adds, or -1 to forbid it.
        """
        cdef Occurrences joined = Occurrences()
        cdef int[4] gap_kinds = [gaps[0], gaps[1], gaps[2], -1]
        cdef Py_ssize_t number = 0, cursor = 0, at
        cdef Occurrence first, second
        cdef bint sifts = 0 < self.size <= MOST_SIFTED_RATIO * following.size
        if sifts and following.sieved_size != following.size:
            following._make_sieve()
        while number < self.size:
            if sifts and not following._may_start_at(self.items[number].place + self.items[number].span):
                number += 1
                continue
            # Each list leaps to where the other is, so that the time goes by the shorter.
            first = self.items[number]
            cursor = following._seek(first.place + 1, cursor)
            if cursor == following.size:
                break
            number += 1
            if first.place + self.longest_span < following.items[cursor].place:
                number = self._seek(following.items[cursor].place - self.longest_span, number)
                continue
            at = following._seek(first.place + first.span, cursor)
            while at < following.size and following.items[at].place == first.place + first.span:
                second = following.items[at]
                at += 1
                if gap_kinds[second.gap] >= 0 and first.span + second.span <= LONGEST_SPAN:
                    joined._add(Occurrence(
                        first.place,
                        first.span + second.span,
                        first.kinds | second.kinds | kinds | gap_kinds[second.gap],
                        first.start_doubt,
                        second.end_doubt,
                        first.gap,
                    ))
        return joined

    def __or__(self, Occurrences other not None):
        if not self.size or not other.size:
            return self if self.size else other
        cdef Occurrences both = Occurrences()
        cdef Py_ssize_t mine = 0, theirs = 0
        while mine < self.size or theirs < other.size:
            if theirs == other.size or mine < self.size and self.items[mine].place <= other.items[theirs].place:
                both._add(self.items[mine])
                mine += 1
            else:
                both._add(other.items[theirs])
                theirs += 1
        return both

    def marked(self, int kinds=0, bint open_start=False, bint open_end=False):
        """A copy with `kinds` added. An open end need not be the end of a word."""
        if not (kinds or open_start or open_end):
            return self
        cdef Occurrences copy = Occurrences()
        cdef Occurrence item
        cdef Py_ssize_t number
        for number in range(self.size):
            item = self.items[number]
            item.kinds |= kinds
            item.start_doubt *= not open_start
            item.end_doubt *= not open_end
            copy._add(item)
        return copy

    def within(self, Occurrences other not None):
        """Those in the documents in which `other` has any."""
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number, cursor = 0
        cdef int64_t document
        for number in range(other.size):
            document = other.items[number].place >> DOCUMENT_SHIFT
            cursor = self._seek(document << DOCUMENT_SHIFT, cursor)
            while cursor < self.size and self.items[cursor].place >> DOCUMENT_SHIFT == document:
                kept._add(self.items[cursor])
                cursor += 1
        return kept

    def widened(self, int extra):
        """Each occurrence with that many more units, whatever they are. Only for joining to what follows them."""
        cdef Occurrences wider = Occurrences()
        cdef Occurrence item
        cdef Py_ssize_t number
        for number in range(self.size):
            item = self.items[number]
            if item.span + extra <= LONGEST_SPAN:
                item.span += extra
                wider._add(item)
        return wider

    def likely(self, double floor, double sure):
        """One occurrence a place, if it reaches `floor`: the typed spelling if that is `sure`, else the likeliest."""
        cdef Occurrences kept = Occurrences()
        cdef int limit = min(doubt_of(floor), HIGHEST_DOUBT - 1), sure_limit = doubt_of(sure), rank, last_rank = 0
        cdef Py_ssize_t number
        cdef Occurrence* item
        for number in range(self.size):
            item = &self.items[number]
            rank = doubt_in(item)
            if rank > limit:
                continue
            if not item.kinds and rank <= sure_limit:
                rank = -1
            if not kept.size or kept.items[kept.size - 1].place != item.place:
                kept._add(item[0])
            elif rank <= last_rank:
                kept.items[kept.size - 1] = item[0]
            else:
                continue
            last_rank = rank
        return kept

    def tally(self, double power=1):
        """The documents; the sum in each of probability to that power; and how much of it is the typed spelling's."""
        cdef int64_t[::1] documents = np.empty(self.size, np.int64)
        cdef double[::1] totals = np.empty(self.size), typed = np.empty(self.size)
        cdef Py_ssize_t number, last = -1
        cdef Occurrence* item
        cdef double weight
        for number in range(self.size):
            item = &self.items[number]
            if last < 0 or documents[last] != item.place >> DOCUMENT_SHIFT:
                last += 1
                documents[last], totals[last], typed[last] = item.place >> DOCUMENT_SHIFT, 0, 0
            weight = PROBABILITIES[<uint8_t>(power * doubt_in(item))]
            totals[last] += weight
            if not item.kinds:
                typed[last] += weight
        return documents.base[:last + 1].copy(), totals.base[:last + 1], typed.base[:last + 1]

    def places(self):
        """The document and the position of each occurrence, as two arrays."""
        cdef int64_t[::1] places = np.empty(self.size, np.int64)
        cdef Py_ssize_t number
        for number in range(self.size):
            places[number] = self.items[number].place
        return places.base >> DOCUMENT_SHIFT, places.base & POSITION_MASK

    def rows(self):
        """The position, span, kinds and probability of each occurrence."""
        return self._rows(0, self.size)

    def rows_in(self, int64_t document):
        return self._rows(self._seek(document << DOCUMENT_SHIFT, 0), self._seek((document + 1) << DOCUMENT_SHIFT, 0))

    cdef list _rows(self, Py_ssize_t first, Py_ssize_t end):
        cdef Py_ssize_t number
        cdef Occurrence* item
        rows = []
        for number in range(first, end):
            item = &self.items[number]
            rows.append((item.place & POSITION_MASK, item.span, item.kinds, PROBABILITIES[doubt_in(item)]))
        return rows


def union(lists):
    """Merges neighbours round by round, so that many lists take n log n."""
    lists = list(lists) or [Occurrences()]
    while len(lists) > 1:
        lists = [one | other for one, other in zip(lists[::2], lists[1::2])] + lists[len(lists) // 2 * 2:]
    return lists[0]


def best_passages(list lists, list weights, int width, double power):
    """The documents, and for each the most that any `width` positions hold: a list's weight counts once a passage."""
    cdef Py_ssize_t size = sum(map(len, lists)), number, filled = 0, event, oldest = 0, last = -1
    cdef int64_t[::1] places = np.empty(size, np.int64), owners = np.empty(size, np.int64)
    cdef double[::1] values = np.empty(size)
    cdef Occurrences found
    cdef int owner
    cdef double weight, total = 0
    for owner in range(len(lists)):
        found, weight = lists[owner], weights[owner]
        for number in range(found.size):
            places[filled], owners[filled] = found.items[number].place, owner
            values[filled] = weight * PROBABILITIES[<uint8_t>(power * doubt_in(&found.items[number]))]
            filled += 1

    cdef int64_t[::1] order = np.argsort(places.base, kind="stable").astype(np.int64, copy=False)
    cdef int64_t[::1] documents = np.empty(size, np.int64)
    cdef double[::1] best = np.zeros(size)
    # For each list, the event that stands for it in the passage, or -1.
    cdef int64_t[::1] counted = np.full(len(lists), -1, np.int64)
    for number in range(size):
        event = order[number]
        while places[order[oldest]] <= places[event] - width:
            if counted[owners[order[oldest]]] == order[oldest]:
                counted[owners[order[oldest]]] = -1
                total -= values[order[oldest]]
            oldest += 1
        if last < 0 or documents[last] != places[event] >> DOCUMENT_SHIFT:
            last += 1
            documents[last], total = places[event] >> DOCUMENT_SHIFT, 0
        owner = owners[event]
        if counted[owner] < 0 or values[event] >= values[counted[owner]]:
            total += values[event] - (values[counted[owner]] if counted[owner] >= 0 else 0)
            counted[owner] = event
        best[last] = max(best[last], total)
    return documents.base[:last + 1], best.base[:last + 1]
