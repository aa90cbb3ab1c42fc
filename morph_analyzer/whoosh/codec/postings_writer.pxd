from libc.stdint cimport int64_t, uint8_t, uint32_t

from morph_analyzer.whoosh.codec.packing cimport BLOCK_POSTINGS, Buffer


cdef class PostingsWriter:
    cdef object out
    cdef str fieldname
    # The finished lists that are not yet written out, and the size of all the finished ones.
    cdef Buffer lists
    cdef int64_t lists_size
    cdef Buffer terms, term_blocks, last_term
    cdef int64_t term_count
    # The list that is being written: its skip entries, its finished blocks, and its open block.
    cdef Buffer skips, blocks, values
    cdef int64_t count, last_document
    cdef int size
    cdef uint32_t[BLOCK_POSTINGS] gaps, counts, value_sizes
    cdef float[BLOCK_POSTINGS] weights

    cdef int add(self, int64_t document, float weight, uint32_t count, const uint8_t* value, Py_ssize_t size) except -1
    cdef int finish_term(self, const uint8_t* term, Py_ssize_t size) except -1
    cdef int finish(self) except -1
    cdef int _finish_block(self) except -1
    cdef int _add_term(self, const uint8_t* term, Py_ssize_t size, int64_t list_size) except -1
