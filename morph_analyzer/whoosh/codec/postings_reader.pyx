"""Reads one field's term dictionary and posting lists from a mapped segment. `postings_writer.pyx` writes them."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy

from morph_analyzer.search.postings.occurrences cimport ANYWHERE, DOCUMENT_SHIFT, LONG_LIST, MOST_DOCUMENTS, Occurrences
from morph_analyzer.search.postings.posting_values cimport MOST_OCCURRENCE_BYTES, Occurrence, write_occurrence
from morph_analyzer.whoosh.codec.packing cimport (
    BLOCK_POSTINGS, WEIGHTS_ARE_COUNTS, Skip, put_bytes, read_compact, read_packed, read_varint, usual_span
)

import numpy as np

from morph_analyzer.search.postings.terms import BORROWED

cdef Window EVERYWHERE = Window(NULL, NULL, 0, 0)


cdef int compare(const uint8_t* one, Py_ssize_t size, const uint8_t* other, Py_ssize_t other_size) noexcept nogil:
    cdef int order = memcmp(one, other, min(size, other_size)) if size and other_size else 0
    return order if order else (size > other_size) - (size < other_size)


@cython.final
cdef class TermCursor:
    """Walks the terms in order. As an iterator, it yields those with its prefix from where it stands."""

    def __init__(self, FieldPostings field not None):
        self.field = field

    def __dealloc__(self):
        free(self.term.data)

    def __iter__(self):
        return self

    def __next__(self):
        if not self.is_valid:
            raise StopIteration
        term = self.term.data[:self.term.size]
        self.advance()
        return term

    cdef int seek(self, const uint8_t* term, Py_ssize_t size) except -1 nogil:
        """Goes to the first term that does not sort before this one: by binary search over blocks, then a scan."""
        cdef int64_t low = 0, high = self.field.term_block_count, middle
        while high - low > 1:
            middle = (low + high) // 2
            self._enter(middle)
            self.advance()
            if compare(self.term.data, self.term.size, term, size) <= 0:
                low = middle
            else:
                high = middle
        self.next_block, self.at, self.end = low, NULL, NULL
        self.advance()
        while self.is_valid and compare(self.term.data, self.term.size, term, size) < 0:
            self.advance()
        return 0

    cdef int advance(self) except -1 nogil:
        cdef uint64_t shared, added, count, size
        cdef const uint8_t* suffix
        self.is_valid = self.at != self.end or self.next_block < self.field.term_block_count
        if not self.is_valid:
            return 0
        if self.at == self.end:
            self._enter(self.next_block)
        suffix = read_varint(read_varint(self.at, self.end, &shared), self.end, &added)
        if suffix == NULL or shared > <uint64_t>self.term.size or added > <uint64_t>(self.end - suffix):
            self.field.file.fail("a term cannot be read")
        self.at = read_varint(read_varint(suffix + added, self.end, &count), self.end, &size)
        if self.at == NULL or not 0 < count <= <uint64_t>self.field.document_count:
            self.field.file.fail("a term cannot be read")
        self.term.size = shared
        put_bytes(&self.term, suffix, added)
        self.postings = PostingList(count, self.postings.start + self.postings.size, size)
        if self.postings.start + self.postings.size > self.field.lists.size:
            self.field.file.fail("a term's postings lie outside the file")
        return 0

    cdef int _enter(self, int64_t block) except -1 nogil:
        cdef uint64_t[2] ends
        cdef uint64_t start
        memcpy(ends, self.field.file.get(self.field.term_blocks, 8 * block, 16), 16)
        self.at = self.field.file.get(self.field.terms, ends[0], ends[1] - ends[0])
        self.end = self.at + (ends[1] - ends[0])
        self.at = read_varint(self.at, self.end, &start)
        if self.at == NULL or self.at == self.end:
            self.field.file.fail("a block of terms cannot be read")
        self.next_block, self.term.size, self.postings = block + 1, 0, PostingList(0, start, 0)
        return 0


@cython.final
cdef class FieldPostings:
    """Any number of threads may read one. A term that the field lacks has no postings."""

    def __init__(self, SegmentFile file not None, str fieldname, bint is_lattice, int64_t document_count):
        self.file, self.is_lattice, self.document_count = file, is_lattice, document_count
        self.lists, self.terms = file.section(f"postings/{fieldname}"), file.section(f"terms/{fieldname}")
        self.term_blocks = file.section(f"term-blocks/{fieldname}")
        self.term_block_count = self.term_blocks.size // 8 - 1
        if not 0 <= document_count < MOST_DOCUMENTS:
            file.fail("its number of documents is impossible")

    def __contains__(self, bytes term not None):
        return self.find(term).count > 0

    def document_frequency(self, bytes term not None):
        return self.find(term).count

    def list_size(self, bytes term not None):
        """Returns the bytes of the term's postings, which say how long reading them takes."""
        return self.find(term).size

    def terms_from(self, bytes first not None):
        cdef TermCursor cursor = TermCursor(self)
        cursor.seek(first, len(first))
        return cursor

    def terms_with(self, bytes prefix not None, bytes first not None):
        """Returns the list of the terms that start with `prefix` and do not sort before `first`."""
        cdef TermCursor cursor = self.terms_from(max(prefix, first))
        cdef Py_ssize_t size = len(prefix)
        found = []
        while cursor.is_valid and not compare(cursor.term.data, min(cursor.term.size, size), prefix, size):
            found.append(next(cursor))
        return found

    def weights(self, bytes term not None):
        """Returns two arrays: the term's documents, and its weight in each."""
        return self._columns(term, True)

    def counts(self, bytes term not None):
        """Returns two arrays: the documents of a unit's term, and how often it occurs in each."""
        return self._columns(term, False)

    def total_weight(self, bytes term not None):
        cdef PostingList postings = self.find(term)
        cdef Block block
        cdef int64_t number
        cdef int at
        cdef double total = 0
        for number in range(block_count(postings)):
            self.load(postings, number, &block, True)
            for at in range(block.size):
                total += block.weights[at]
        return total

    def skip_data(self, bytes term not None):
        """Returns two lists: each block's last document, and its greatest weight."""
        cdef PostingList postings = self.find(term)
        cdef const Skip* skips = NULL
        cdef int64_t number, count = block_count(postings)
        if count < 2:
            documents, weights = self._columns(term, True)
            return documents[len(documents) - 1:].tolist(), [weights.max().item()] if count else []
        skips = self.skips(postings)
        lasts, greatest = [], []
        for number in range(count):
            lasts.append(skips[number].last_document)
            greatest.append(skips[number].greatest_weight)
        return lasts, greatest

    def block(self, bytes term not None, int64_t number):
        """Returns three lists: a block's documents, their weights, and their values as `field.index` gave them."""
        cdef PostingList postings = self.find(term)
        cdef Block block
        cdef int at
        if not 0 <= number < block_count(postings):
            raise IndexError(f"the term has no block {number}")
        self.load(postings, number, &block, True)
        documents, weights, values = [], [], []
        for at in range(block.size):
            documents.append(block.documents[at])
            weights.append(block.weights[at])
            if self.is_lattice:
                found = Occurrences()
                self._decode(&block, at, usual_span(term, len(term)), -<int64_t>block.documents[at], found, EVERYWHERE)
                values.append(whoosh_value(found))
            else:
                values.append(block.values[block.value_ends[at - 1] if at else 0:block.value_ends[at]])
        return documents, weights, values

    def read(
        self,
        bytes term not None,
        int64_t offset,
        Occurrences found not None,
        Occurrences near=None,
        int64_t first=-ANYWHERE,
        int64_t last=ANYWHERE,
    ):
        """Appends the term's occurrences, with `offset` added to their documents.

        With `near`, it keeps only those that start `first` to `last` units after one of that list. It decodes no other
        document, and skips whole blocks that hold none of them.
        """
        cdef PostingList postings = self.find(term)
        cdef int span = usual_span(term, len(term))
        cdef Window window = EVERYWHERE if near is None else Window(near.items, near.items + near.size, first, last)
        if postings.size < LONG_LIST:
            self._read(postings, span, offset, found, near, window)
        else:
            with nogil:
                self._read(postings, span, offset, found, near, window)

    cdef PostingList find(self, bytes term) except *:
        cdef TermCursor cursor = TermCursor.__new__(TermCursor)
        cursor.field = self
        cursor.seek(term, len(term))
        if cursor.is_valid and not compare(cursor.term.data, cursor.term.size, term, len(term)):
            return cursor.postings
        return PostingList(0, 0, 0)

    cdef const Skip* skips(self, PostingList postings) except NULL nogil:
        return <const Skip*>self.file.get(self.lists, postings.start, block_count(postings) * sizeof(Skip))

    cdef int load(self, PostingList postings, int64_t number, Block* block, bint with_weights) except -1 nogil:
        """Unpacks a block. Without `with_weights`, its counts and weights are left unset."""
        cdef int64_t start = postings.start, size = postings.size, document = -1, count = block_count(postings)
        cdef const Skip* skips = NULL
        if count > 1:
            skips = self.skips(postings)
            start, size = start + count * sizeof(Skip), skips[number].end
            if number:
                start, size = start + skips[number - 1].end, size - skips[number - 1].end
                document = skips[number - 1].last_document
        cdef const uint8_t* at = self.file.get(self.lists, start, size)
        cdef const uint8_t* end = at + size
        cdef uint64_t shift, total = 0
        cdef uint32_t[BLOCK_POSTINGS] bits
        cdef int item, items = min(<int64_t>BLOCK_POSTINGS, postings.count - number * BLOCK_POSTINGS)
        at = read_packed(at, end, block.documents, items)
        at = read_packed(at, end, block.value_ends, items)
        at = read_varint(read_packed(at, end, &block.counts[0] if with_weights else NULL, items), end, &shift)
        if shift < WEIGHTS_ARE_COUNTS:
            at = read_packed(at, end, &bits[0] if with_weights else NULL, items)
        if at == NULL:
            self.file.fail("a block of postings is cut short")
        for item in range(items):
            document += <int64_t>block.documents[item] + 1
            total += block.value_ends[item]
            block.documents[item], block.value_ends[item] = document, total
        if document >= self.document_count or total != <uint64_t>(end - at):
            self.file.fail("a block of postings does not add up")
        if count > 1 and document != skips[number].last_document:
            self.file.fail("a block of postings does not match its skip entry")
        for item in range(items if with_weights else 0):
            if shift < WEIGHTS_ARE_COUNTS:
                bits[item] <<= shift
                memcpy(&block.weights[item], &bits[item], 4)
            else:
                block.weights[item] = block.counts[item]
        block.size, block.values = items, at
        return 0

    cdef int _read(
        self, PostingList postings, int span, int64_t offset, Occurrences found, Occurrences near, Window window
    ) except -1 nogil:
        cdef int64_t number, count = block_count(postings), wanted = 0
        cdef const Skip* skips = self.skips(postings) if count > 1 else NULL
        cdef Py_ssize_t cursor = 0
        cdef Block block
        cdef int at
        if near is None:
            found.reserve(postings.size // 3)
        else:
            wanted = near.document_from(offset, &cursor) - offset
        for number in range(count):
            if wanted >= self.document_count:
                break
            if skips != NULL and skips[number].last_document < wanted:
                continue
            self.load(postings, number, &block, False)
            for at in range(block.size):
                if near is None:
                    self._decode(&block, at, span, offset, found, EVERYWHERE)
                    continue
                if wanted < block.documents[at]:
                    wanted = near.document_from(offset + block.documents[at], &cursor) - offset
                if wanted == block.documents[at]:
                    window.places = near.items + cursor
                    self._decode(&block, at, span, offset, found, window)
            if near is not None:
                wanted = near.document_from(offset + block.documents[block.size - 1] + 1, &cursor) - offset
        return 0

    cdef inline int _decode(
        self, const Block* block, int number, int span, int64_t offset, Occurrences found, Window window
    ) except -1 nogil:
        """Appends the occurrences of one posting. The window's places must start with the first in its document."""
        cdef const uint8_t* at = block.values + (block.value_ends[number - 1] if number else 0)
        cdef const uint8_t* end = block.values + block.value_ends[number]
        cdef int64_t start = (offset + block.documents[number]) << DOCUMENT_SHIFT, previous = -1
        cdef Occurrence item = Occurrence(start, span, 0, 0, 0, 0)
        if at == end:
            # The term takes its positions from another, so an empty span only records the document.
            item.span = 0
            return found.add(item)
        cdef int64_t low = 0, high = INT64_MAX
        if window.places != NULL:
            low, high = window.places.place + window.first, window.places.place + window.last
        if found.capacity - found.size < end - at:
            found.reserve(end - at)
        while at < end:
            at = read_compact(at, end, &item)
            if at == NULL or item.place - start >> DOCUMENT_SHIFT:
                self.file.fail("an occurrence cannot be read")
            while item.place > high:
                window.places += 1
                if window.places == window.end or window.places.place - start >> DOCUMENT_SHIFT:
                    return 0
                low, high = window.places.place + window.first, window.places.place + window.last
            if item.place < low:
                continue
            if item.place == previous:
                found.add(item)
            else:
                found.items[found.size] = item
                found.size += 1
                found.longest_span = max(found.longest_span, item.span)
            previous = item.place
        return 0

    cdef tuple _columns(self, bytes term, bint with_weights):
        cdef PostingList postings = self.find(term)
        cdef int64_t[::1] documents = np.empty(postings.count, np.int64)
        cdef double[::1] values = np.empty(postings.count)
        cdef Block block
        cdef int64_t number
        cdef int at
        for number in range(block_count(postings)):
            self.load(postings, number, &block, True)
            for at in range(block.size):
                documents[number * BLOCK_POSTINGS + at] = block.documents[at]
                values[number * BLOCK_POSTINGS + at] = block.weights[at] if with_weights else block.counts[at]
        return documents.base, values.base


cdef bytes whoosh_value(Occurrences found):
    """Returns the occurrences of document 0 as the value that `LatticeField.index` gives."""
    cdef bytearray value = bytearray(found.size * MOST_OCCURRENCE_BYTES)
    cdef uint8_t* start = value
    cdef uint8_t* at = start
    cdef Py_ssize_t number
    if found.size == 1 and not found.items[0].span:
        return BORROWED
    for number in range(found.size):
        at = write_occurrence(at, found.items[number], found.items[number - 1].place if number else 0)
    return start[:at - start]
