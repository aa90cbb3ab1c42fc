"""Lists of the places where something occurs, and the few operations that every query is made of."""

cimport cython
from cpython.mem cimport PyMem_RawFree, PyMem_RawRealloc
from libc.math cimport exp2
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from morph_analyzer.search.postings.posting_values cimport (
    COST_PER_BIT, HIGHEST_COST, LONGEST_SPAN, Occurrence, cost_of, read_occurrence
)

import numpy as np

from morph_analyzer.errors import InputError

cdef enum:
    FILTER_BITS_AN_ITEM = 16
    # Building the filter pays once a list has been searched once for every so many of its items.
    ITEMS_A_LOOKUP = 4

cdef int64_t POSITION_MASK = 0xFFFFFFFF
cdef uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15

cdef double[256] PROBABILITIES = [exp2(-<double>cost / COST_PER_BIT) for cost in range(HIGHEST_COST + 1)]


cdef inline uint8_t cost_in(const Occurrence* occurrence) noexcept nogil:
    """An occurrence is as likely as the less likely of its two ends."""
    return max(occurrence.start_cost, occurrence.end_cost)


cdef double probability_of(const Occurrence* occurrence, double power) noexcept nogil:
    return PROBABILITIES[<uint8_t>(power * cost_in(occurrence))]


cdef Py_ssize_t tally_document(Occurrences found, Py_ssize_t at, double power, Tally* tally) noexcept nogil:
    """Sums up the occurrences of the document that starts at an item. Returns the item after them."""
    cdef int64_t document = found.items[at].place >> DOCUMENT_SHIFT
    cdef double total = 0, typed = 0, weight
    cdef int least_cost = HIGHEST_COST
    while at < found.size and found.items[at].place >> DOCUMENT_SHIFT == document:
        least_cost = min(least_cost, cost_in(&found.items[at]))
        weight = probability_of(&found.items[at], power)
        total += weight
        typed += 0 if found.items[at].kinds else weight
        at += 1
    tally[0] = Tally(document, total, typed, PROBABILITIES[least_cost])
    return at


@cython.final
cdef class Occurrences:
    """A positional posting list, sorted by document, position and span. Only `read` changes one; the rest copy."""

    def __dealloc__(self):
        PyMem_RawFree(self.items)
        PyMem_RawFree(self.bloom_filter)

    def __len__(self):
        return self.size

    @property
    def nbytes(self):
        return self.capacity * sizeof(Occurrence) + self.size * FILTER_BITS_AN_ITEM // 4

    cdef int reserve(self, Py_ssize_t extra) except -1 nogil:
        """Makes room for that many more items."""
        if self.size + extra <= self.capacity:
            return 0
        cdef Py_ssize_t capacity = max(self.size + extra, self.capacity + self.capacity // 2 + 16)
        cdef void* items = PyMem_RawRealloc(self.items, capacity * sizeof(Occurrence))
        if items == NULL:
            raise MemoryError
        self.items, self.capacity = <Occurrence*>items, capacity
        return 0

    cdef int add(self, Occurrence new) except -1 nogil:
        return self._add(new)

    cdef int64_t document_from(self, int64_t document, Py_ssize_t* cursor) noexcept nogil:
        """Returns the list's first document from this one on, or MOST_DOCUMENTS. `cursor` remembers the place."""
        cursor[0] = self._seek(document << DOCUMENT_SHIFT, cursor[0])
        return self.items[cursor[0]].place >> DOCUMENT_SHIFT if cursor[0] < self.size else MOST_DOCUMENTS

    cdef inline int _add(self, Occurrence new) except -1 nogil:
        """Appends an item, which must not start before the last one.

        Of two items with the same place and span, the one in the typed spelling is kept, or else the likelier one.
        """
        cdef Py_ssize_t at = self.size, moved
        cdef Occurrence* old
        while at and self.items[at - 1].place == new.place and self.items[at - 1].span >= new.span:
            at -= 1
            old = &self.items[at]
            if old.span == new.span:
                if (not new.kinds) if (not new.kinds) != (not old.kinds) else cost_in(&new) < cost_in(old):
                    old[0] = new
                return 0
        if self.size == self.capacity:
            self.reserve(1)
        for moved in range(self.size, at, -1):
            self.items[moved] = self.items[moved - 1]
        self.items[at] = new
        self.longest_span = max(self.longest_span, new.span)
        self.size += 1
        return 0

    cdef inline Py_ssize_t _seek(self, int64_t place, Py_ssize_t low) noexcept nogil:
        """Galloping search for the first item, from `low` on, that does not start before `place`."""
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

    cdef int _make_filter(self) except -1:
        """Builds the Bloom filter. Most lookups of a join fail, and one bit says so much sooner than a search."""
        cdef int width = 3
        cdef Py_ssize_t number
        cdef uint64_t bit
        while (<Py_ssize_t>1 << width) < self.size * FILTER_BITS_AN_ITEM:
            width += 1
        cdef void* bloom_filter = PyMem_RawRealloc(NULL, <size_t>1 << (width - 3))
        if bloom_filter == NULL:
            raise MemoryError
        self.bloom_filter = <uint8_t*>memset(bloom_filter, 0, <size_t>1 << (width - 3))
        self.filter_shift = 64 - width
        for number in range(self.size):
            bit = self._bit_of(self.items[number].place)
            self.bloom_filter[bit >> 3] |= 1 << (bit & 7)
        return 0

    cdef inline uint64_t _bit_of(self, int64_t place) noexcept nogil:
        return <uint64_t>place * GOLDEN_RATIO >> self.filter_shift

    cdef inline bint _may_start_at(self, int64_t place) noexcept nogil:
        cdef uint64_t bit = self._bit_of(place)
        return self.bloom_filter[bit >> 3] >> (bit & 7) & 1

    def read(self, int64_t document, bytes value not None):
        """Appends the occurrences in a stored posting's value. Documents must be added in rising order."""
        self.add_posting(document, value, len(value))

    cdef int add_posting(self, int64_t document, const uint8_t* at, Py_ssize_t size) except -1:
        cdef const uint8_t* end = at + size
        cdef Occurrence found
        if not 0 <= document < MOST_DOCUMENTS:
            raise InputError("the index is damaged: a posting names no document; build it again")
        found.place = document << DOCUMENT_SHIFT
        if size == 1 and at[0] == 0:
            # The term takes its positions from another (see terms.lender), so an empty span only records the document.
            return self._add(Occurrence(found.place, 0, 0, 0, 0, 0))
        while at < end:
            at = read_occurrence(at, end, &found)
            if at == NULL:
                raise InputError("the index is damaged: a posting is cut short; build it again")
            self._add(found)
        return 0

    def followed_by(self, Occurrences following not None, int kinds=0, gaps=(0, -1, -1)):
        """A positional join: each occurrence, extended by those of `following` that start where it ends.

        `gaps` has an entry for no white space between the two, for spaces and for a line break: the `Kind` of variant
        that this makes of the match, or -1 if it is not allowed.
        """
        cdef Occurrences joined = Occurrences()
        cdef int[4] gap_kinds = [gaps[0], gaps[1], gaps[2], -1]
        if following.bloom_filter == NULL and following.size:
            # The filter is built while the GIL is held, so no other thread sees half of it.
            if following.lookups * ITEMS_A_LOOKUP > following.size:
                following._make_filter()
            following.lookups += self.size
        cdef bint uses_filter = following.bloom_filter != NULL and self.size < 8 * following.size
        if min(self.size, following.size) < LONG_LIST:
            joined._join(self, following, kinds, gap_kinds, uses_filter)
        else:
            with nogil:
                joined._join(self, following, kinds, gap_kinds, uses_filter)
        return joined

    cdef int _join(self, Occurrences first, Occurrences second, int kinds, int* gaps, bint uses_filter) except -1 nogil:
        cdef Py_ssize_t number = 0, cursor = 0, at
        cdef Occurrence left, right
        while number < first.size:
            left = first.items[number]
            number += 1
            if uses_filter and not second._may_start_at(left.place + left.span):
                continue
            # Each list gallops to where the other is, so that the time depends on the shorter one.
            cursor = second._seek(left.place + 1, cursor)
            if cursor == second.size:
                break
            if left.place + first.longest_span < second.items[cursor].place:
                number = first._seek(second.items[cursor].place - first.longest_span, number)
                continue
            at = second._seek(left.place + left.span, cursor)
            while at < second.size and second.items[at].place == left.place + left.span:
                right = second.items[at]
                at += 1
                if gaps[right.gap] >= 0 and left.span + right.span <= LONGEST_SPAN:
                    self._add(Occurrence(
                        left.place,
                        left.span + right.span,
                        left.kinds | right.kinds | kinds | gaps[right.gap],
                        left.start_cost,
                        right.end_cost,
                        left.gap,
                    ))
        return 0

    def __or__(self, Occurrences other not None):
        if not self.size or not other.size:
            return self if self.size else other
        cdef Occurrences both = Occurrences()
        cdef Occurrences longer = self if self.size >= other.size else other
        cdef Py_ssize_t mine = 0, theirs = 0
        both.reserve(self.size + other.size)
        both.longest_span = max(self.longest_span, other.longest_span)
        while mine < self.size or theirs < other.size:
            if theirs == other.size or mine < self.size and self.items[mine].place <= other.items[theirs].place:
                both._add(self.items[mine])
                mine += 1
                if longer is self:
                    mine = copy_run(both, self, mine, other.items[theirs].place if theirs < other.size else INT64_MAX)
            else:
                both._add(other.items[theirs])
                theirs += 1
                if longer is other:
                    theirs = copy_run(both, other, theirs, self.items[mine].place if mine < self.size else INT64_MAX)
        return both

    def marked(self, int kinds=0, bint open_start=False, bint open_end=False):
        """A copy with `kinds` added. With `open_start` or `open_end`, that end need not be a word boundary."""
        if not (kinds or open_start or open_end):
            return self
        cdef Occurrences copy = Occurrences()
        cdef Occurrence item
        cdef Py_ssize_t number
        copy.reserve(self.size)
        for number in range(self.size):
            item = self.items[number]
            item.kinds |= kinds
            item.start_cost *= not open_start
            item.end_cost *= not open_end
            copy._add(item)
        return copy

    def near(self, Occurrences other not None, int64_t first, int64_t last):
        """The occurrences that start `first` to `last` units after the start of one of `other`, in its document."""
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number = 0, cursor = 0, end
        kept.longest_span = self.longest_span
        # Each list gallops to where the other is, so that the time depends on the shorter one.
        while number < self.size:
            cursor = other._seek(self.items[number].place - last, cursor)
            if cursor == other.size:
                break
            number = self._seek(other.items[cursor].place + first, number)
            end = self._seek(other.items[cursor].place + last + 1, number)
            if number < end:
                kept.reserve(end - number)
                memcpy(kept.items + kept.size, self.items + number, (end - number) * sizeof(Occurrence))
                kept.size += end - number
                number = end
            cursor += 1
        return kept

    def before(self, int64_t document):
        """The occurrences in the documents with lower numbers."""
        cdef Py_ssize_t end = self._seek(document << DOCUMENT_SHIFT, 0)
        if end == self.size:
            return self
        cdef Occurrences kept = Occurrences()
        if end:
            kept.reserve(end)
            memcpy(kept.items, self.items, end * sizeof(Occurrence))
            kept.size, kept.longest_span = end, self.longest_span
        return kept

    def within(self, Occurrences other not None):
        """The occurrences in those documents that `other` also has."""
        return self.near(other, -ANYWHERE, ANYWHERE)

    def outside(self, Occurrences other not None):
        """The occurrences in those documents that `other` does not have."""
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number, cursor = 0
        cdef int64_t document
        for number in range(self.size):
            document = self.items[number].place >> DOCUMENT_SHIFT
            cursor = other._seek(document << DOCUMENT_SHIFT, cursor)
            if cursor == other.size or other.items[cursor].place >> DOCUMENT_SHIFT != document:
                kept._add(self.items[number])
        return kept

    def filtered(self, double min_weight=0, int without_kinds=0):
        """The occurrences that are at least as probable as `min_weight`, and are none of those kinds of variant."""
        if not (min_weight or without_kinds):
            return self
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number
        cdef Occurrence* item
        kept.reserve(self.size)
        for number in range(self.size):
            item = &self.items[number]
            kept.items[kept.size] = item[0]
            kept.size += (PROBABILITIES[cost_in(item)] >= min_weight) & (not item.kinds & without_kinds)
        kept.longest_span = self.longest_span
        return kept

    def shortly_before(self, Occurrences other not None, int distance):
        """The occurrences after whose end one of `other` starts, at most `distance` units later."""
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number, cursor = 0, at
        cdef int64_t end
        for number in range(self.size):
            end = self.items[number].place + self.items[number].span
            cursor = other._seek(self.items[number].place, cursor)
            at = other._seek(end, cursor)
            if at < other.size and other.items[at].place <= end + distance:
                kept._add(self.items[number])
        return kept

    def except_at(self, Occurrences other not None):
        """The occurrences that do not start where one of `other` does."""
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number, cursor = 0
        for number in range(self.size):
            cursor = other._seek(self.items[number].place, cursor)
            if cursor == other.size or other.items[cursor].place != self.items[number].place:
                kept._add(self.items[number])
        return kept

    def chosen(self, const uint8_t[::1] is_kept not None):
        """The occurrences that a mask picks. It has a byte for each, in the order of `places`."""
        if is_kept.shape[0] != self.size:
            raise ValueError(f"the mask has {is_kept.shape[0]} items for {self.size} occurrences")
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number
        for number in range(self.size):
            if is_kept[number]:
                kept._add(self.items[number])
        return kept

    def after_space(self):
        """The occurrences that follow white space or start their document."""
        cdef Occurrences kept = Occurrences()
        cdef Py_ssize_t number
        for number in range(self.size):
            if self.items[number].gap or not self.items[number].place & POSITION_MASK:
                kept._add(self.items[number])
        return kept

    def widened(self, int extra):
        """A copy in which each occurrence covers `extra` more units. This is how a join skips over a wildcard."""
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
        """Drops the occurrences less probable than `floor`, and keeps one for each place.

        That is the one in the typed spelling if its probability reaches `sure`, and otherwise the likeliest.
        """
        cdef Occurrences kept = Occurrences()
        cdef int limit = min(cost_of(floor), HIGHEST_COST - 1), sure_limit = cost_of(sure), rank, last_rank = 0
        cdef Py_ssize_t number
        cdef Occurrence* item
        kept.reserve(self.size)
        for number in range(self.size):
            item = &self.items[number]
            rank = cost_in(item)
            if rank > limit:
                continue
            if not item.kinds and rank <= sure_limit:
                rank = -1
            if not kept.size or kept.items[kept.size - 1].place != item.place:
                kept.size += 1
            elif rank > last_rank:
                continue
            kept.items[kept.size - 1], last_rank = item[0], rank
        kept.longest_span = self.longest_span
        # A cache keeps this list, so its spare room is given back.
        item = <Occurrence*>PyMem_RawRealloc(kept.items, (kept.size + 1) * sizeof(Occurrence))
        if item != NULL:
            kept.items, kept.capacity = item, kept.size + 1
        return kept

    def tally(self, double power=1):
        """Sums up the occurrences of each document. One adds its probability, raised to `power`, to the frequency.

        Returns four arrays: the documents, their term frequencies, the typed spelling's share of those, and the
        probability of each document's likeliest occurrence.
        """
        cdef Py_ssize_t at, size = self.size > 0
        for at in range(1, self.size):
            size += (self.items[at].place ^ self.items[at - 1].place) >> DOCUMENT_SHIFT != 0
        cdef int64_t[::1] documents = np.empty(size, np.int64)
        cdef double[:, ::1] sums = np.empty((3, size))
        cdef Tally tally
        at = 0
        for size in range(size):
            at = tally_document(self, at, power, &tally)
            documents[size] = tally.document
            sums[0, size], sums[1, size], sums[2, size] = tally.total, tally.typed, tally.peak
        return documents.base, *sums.base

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

    def rows_in(self, int64_t document, int64_t first_position=0):
        cdef Py_ssize_t first = self._seek((document << DOCUMENT_SHIFT) + first_position, 0)
        return self._rows(first, self._seek((document + 1) << DOCUMENT_SHIFT, first))

    cdef list _rows(self, Py_ssize_t first, Py_ssize_t end):
        cdef Py_ssize_t number
        cdef Occurrence* item
        rows = []
        for number in range(first, end):
            item = &self.items[number]
            rows.append((item.place & POSITION_MASK, item.span, item.kinds, PROBABILITIES[cost_in(item)]))
        return rows


cdef inline Py_ssize_t copy_run(Occurrences into, Occurrences source, Py_ssize_t first, int64_t limit) noexcept:
    """Appends the items from `first` up to the place `limit` in one go, unless they need merging. Returns its end."""
    if first == source.size or source.items[first].place == into.items[into.size - 1].place:
        return first
    cdef Py_ssize_t end = source._seek(limit, first)
    memcpy(into.items + into.size, source.items + first, (end - first) * sizeof(Occurrence))
    into.size += end - first
    return end


def union(lists):
    """Merges any number of lists into one. Merging them in pairs keeps the time to n log n."""
    lists = [found for found in lists if (<Occurrences?>found).size] or [Occurrences()]
    while len(lists) > 1:
        lists = [one | other for one, other in zip(lists[::2], lists[1::2])] + lists[len(lists) // 2 * 2:]
    return lists[0]
