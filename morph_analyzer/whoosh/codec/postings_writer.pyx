"""Writes one field's term dictionary and posting lists, for a new segment or for a merge."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from morph_analyzer.whoosh.codec.packing cimport (
    BLOCK_POSTINGS, BLOCK_TERMS, WEIGHTS_ARE_COUNTS, Skip, put_bytes, put_packed, put_varint
)
from morph_analyzer.whoosh.codec.postings_reader cimport Block, TermCursor, block_count, compare

from morph_analyzer.errors import InputError

cdef Py_ssize_t FLUSHED_BYTES = 1 << 20
cdef int64_t LARGEST_LIST = 0xFFFFFFFF


@cython.final
cdef class PostingsWriter:
    """Takes the postings of one term after another, in order."""

    def __init__(self, out, str fieldname):
        self.out, self.fieldname, self.last_document = out, fieldname, -1
        out.start(f"postings/{fieldname}")

    def __dealloc__(self):
        free(self.lists.data)
        free(self.terms.data)
        free(self.term_blocks.data)
        free(self.last_term.data)
        free(self.skips.data)
        free(self.blocks.data)
        free(self.values.data)

    cdef int add(self, int64_t document, float weight, uint32_t count, const uint8_t* value, Py_ssize_t size) except -1:
        if document == self.last_document:
            return 0  # A list of equal numbers gives one term several times.
        if document < self.last_document:
            raise ValueError("the documents of a term must be added in rising order")
        self.gaps[self.size], self.weights[self.size] = document - self.last_document - 1, weight
        self.counts[self.size], self.value_sizes[self.size] = count, size
        put_bytes(&self.values, value, size)
        self.last_document = document
        self.count += 1
        self.size += 1
        return self._finish_block() if self.size == BLOCK_POSTINGS else 0

    cdef int finish_term(self, const uint8_t* term, Py_ssize_t size) except -1:
        """Names the postings that were added since the last call. A term without any is left out."""
        cdef Py_ssize_t before = self.lists.size
        if not self.count:
            return 0
        if self.size:
            self._finish_block()
        if self.count > BLOCK_POSTINGS:
            put_bytes(&self.lists, self.skips.data, self.skips.size)
        put_bytes(&self.lists, self.blocks.data, self.blocks.size)
        self._add_term(term, size, self.lists.size - before)
        self.skips.size = self.blocks.size = self.count = 0
        self.last_document = -1
        if self.lists.size >= FLUSHED_BYTES:
            self.out.write(self.lists.data[:self.lists.size])
            self.lists.size = 0
        return 0

    cdef int finish(self) except -1:
        cdef int64_t end = self.terms.size
        put_bytes(&self.term_blocks, &end, 8)
        self.out.write(self.lists.data[:self.lists.size])
        self.out.add(f"terms/{self.fieldname}", self.terms.data[:self.terms.size])
        self.out.add(f"term-blocks/{self.fieldname}", self.term_blocks.data[:self.term_blocks.size])
        return 0

    cdef int _finish_block(self) except -1:
        cdef uint32_t[BLOCK_POSTINGS] bits
        cdef uint32_t used_bits = 1u << 31
        cdef float greatest = self.weights[0]
        cdef bint are_counts = True
        cdef int number, shift = 0
        put_packed(&self.blocks, self.gaps, self.size)
        put_packed(&self.blocks, self.value_sizes, self.size)
        put_packed(&self.blocks, self.counts, self.size)
        memcpy(bits, self.weights, 4 * self.size)
        for number in range(self.size):
            used_bits |= bits[number]
            greatest = max(greatest, self.weights[number])
            are_counts &= self.weights[number] == self.counts[number]
        # Weights are whole or rounded, so the low bits of their floats are all 0 and need not be stored.
        while not used_bits >> shift & 1:
            shift += 1
        put_varint(&self.blocks, WEIGHTS_ARE_COUNTS if are_counts else shift)
        if not are_counts:
            for number in range(self.size):
                bits[number] >>= shift
            put_packed(&self.blocks, bits, self.size)
        put_bytes(&self.blocks, self.values.data, self.values.size)
        if self.blocks.size > LARGEST_LIST:
            raise InputError("one term's postings would take over 4 GB; keep the index in several segments")
        cdef Skip skip = Skip(self.last_document, self.blocks.size, greatest)
        put_bytes(&self.skips, &skip, sizeof(Skip))
        self.size = self.values.size = 0
        return 0

    cdef int _add_term(self, const uint8_t* term, Py_ssize_t size, int64_t list_size) except -1:
        """Front coding: within a block, a term stores only how it differs from the one before."""
        cdef int64_t start = self.terms.size
        cdef Py_ssize_t shared = 0
        if self.term_count % BLOCK_TERMS == 0:
            put_bytes(&self.term_blocks, &start, 8)
            put_varint(&self.terms, self.lists_size)
            self.last_term.size = 0
        while shared < min(size, self.last_term.size) and term[shared] == self.last_term.data[shared]:
            shared += 1
        put_varint(&self.terms, shared)
        put_varint(&self.terms, size - shared)
        put_bytes(&self.terms, term + shared, size - shared)
        put_varint(&self.terms, self.count)
        put_varint(&self.terms, list_size)
        self.last_term.size = 0
        put_bytes(&self.last_term, term, size)
        self.term_count += 1
        self.lists_size += list_size
        return 0


@cython.final
cdef class MergedPart:
    cdef TermCursor cursor
    cdef const int32_t[::1] new_numbers

    def __init__(self, field, new_numbers):
        self.cursor, self.new_numbers = field.terms_from(b""), new_numbers
        if len(new_numbers) != self.cursor.field.document_count:
            raise ValueError("a merge needs a new number for each document")

    cdef inline int order(self, const uint8_t* term, Py_ssize_t size) noexcept:
        return compare(self.cursor.term.data, self.cursor.term.size, term, size)

    cdef int copy_term(self, PostingsWriter writer) except -1:
        cdef Block block
        cdef int64_t number, document
        cdef uint32_t start, size
        cdef int at
        for number in range(block_count(self.cursor.postings)):
            self.cursor.field.load(self.cursor.postings, number, &block, True)
            for at in range(block.size):
                document, start = self.new_numbers[block.documents[at]], block.value_ends[at - 1] if at else 0
                if document >= 0:
                    size = block.value_ends[at] - start
                    writer.add(document, block.weights[at], block.counts[at], block.values + start, size)
        return self.cursor.advance()


def merge_postings(out, str fieldname, bint is_lattice, parts):
    """Merges a field of several segments. Each part is its `FieldPostings` and its documents' new numbers, or -1.

    Values are copied as they lie, so all the parts must be of a lattice field, or none.
    """
    cdef PostingsWriter writer = PostingsWriter(out, fieldname)
    cdef list merged = [MergedPart(*part) for part in parts]
    cdef MergedPart each, least
    cdef bytes term
    for each in merged:
        if each.cursor.field.is_lattice != is_lattice:
            raise InputError(f"the field {fieldname!r} has changed its type; add the documents to a new index")
    while True:
        least = None
        for each in merged:
            if each.cursor.is_valid and (
                least is None or each.order(least.cursor.term.data, least.cursor.term.size) < 0
            ):
                least = each
        if least is None:
            writer.finish()
            return
        term = least.cursor.term.data[:least.cursor.term.size]
        for each in merged:
            if each.cursor.is_valid and not each.order(term, len(term)):
                each.copy_term(writer)
        writer.finish_term(term, len(term))
