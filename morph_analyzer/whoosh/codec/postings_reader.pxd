from libc.stdint cimport int64_t, uint8_t, uint32_t

from morph_analyzer.search.postings.occurrences cimport Occurrences
from morph_analyzer.search.postings.posting_values cimport Occurrence
from morph_analyzer.whoosh.codec.packing cimport BLOCK_POSTINGS, Buffer, Skip
from morph_analyzer.whoosh.codec.segment_file cimport Section, SegmentFile


# Where a term's postings lie.
cdef struct PostingList:
    int64_t count
    int64_t start
    int64_t size


cdef struct Block:
    int size
    uint32_t[BLOCK_POSTINGS] documents
    uint32_t[BLOCK_POSTINGS] counts
    float[BLOCK_POSTINGS] weights
    uint32_t[BLOCK_POSTINGS] value_ends
    const uint8_t* values


# What is wanted of a list: the occurrences that start `first` to `last` units after one of the places.
cdef struct Window:
    const Occurrence* places
    const Occurrence* end
    int64_t first
    int64_t last


cdef class FieldPostings:
    cdef SegmentFile file
    cdef Section lists, terms, term_blocks
    cdef int64_t term_block_count, document_count
    cdef bint is_lattice

    cdef PostingList find(self, bytes term) except *
    cdef const Skip* skips(self, PostingList postings) except NULL nogil
    cdef int load(self, PostingList postings, int64_t number, Block* block, bint with_weights) except -1 nogil
    cdef int _read(
        self, PostingList postings, int span, int64_t offset, Occurrences found, Occurrences near, Window window
    ) except -1 nogil
    cdef inline int _decode(
        self, const Block* block, int number, int span, int64_t offset, Occurrences found, Window window
    ) except -1 nogil
    cdef tuple _columns(self, bytes term, bint with_weights)


cdef class TermCursor:
    cdef FieldPostings field
    cdef int64_t next_block
    cdef const uint8_t* at
    cdef const uint8_t* end
    cdef bint is_valid
    cdef Buffer term
    cdef PostingList postings

    cdef int seek(self, const uint8_t* term, Py_ssize_t size) except -1 nogil
    cdef int advance(self) except -1 nogil
    cdef int _enter(self, int64_t block) except -1 nogil


cdef int compare(const uint8_t* one, Py_ssize_t size, const uint8_t* other, Py_ssize_t other_size) noexcept nogil


cdef inline int64_t block_count(PostingList postings) noexcept nogil:
    return (postings.count + BLOCK_POSTINGS - 1) // BLOCK_POSTINGS
