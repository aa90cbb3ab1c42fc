from libc.stdint cimport int32_t, int64_t, uint8_t

from morph_analyzer.search.postings.byte_buffer cimport Buffer
from morph_analyzer.search.postings.numbering cimport Numbering
from morph_analyzer.search.postings.posting_values cimport Occurrence


# Where a posting lies in the packed bytes. Its value follows its term.
cdef struct Extent:
    double weight
    int64_t start
    int32_t term_size
    int32_t value_size
    int32_t term_number


cdef struct Row:
    const uint8_t* term
    Py_ssize_t term_size
    int32_t term_number
    double weight
    const uint8_t* value
    Py_ssize_t value_size


cdef class PackedPostings:
    cdef readonly Py_ssize_t count
    # The text's expected number of words; 0 if it has no postings.
    cdef readonly int64_t length
    cdef Buffer extents, contents
    # Texts for which this is the same object number their terms alike, so a store need look each term up only once.
    cdef object numbering


# A posting that is still being added to.
cdef struct Tally:
    double weight
    int64_t value_size
    int32_t term
    int32_t last_place


cdef class Packer:
    cdef Numbering terms
    cdef Buffer tallies
    # For each term, the number of its tally. One left from an earlier text is told by its tally's other term.
    cdef Buffer tally_numbers
    # Each occurrence as it came: the number of its tally, its size and its bytes.
    cdef Buffer log

    cdef void clear(self) noexcept nogil
    cdef int add(self, int32_t term, const Occurrence* occurrence, double weight) except -1 nogil
    cdef PackedPostings pack(self, int64_t length, double boost)
    cdef int32_t _tally_of(self, int32_t term) except -1 nogil
    cdef int _lay_out(self, PackedPostings packed, double boost) except -1 nogil
    cdef void _copy_values(self, PackedPostings packed) noexcept nogil


cdef inline Row row_at(PackedPostings packed, Py_ssize_t number) noexcept nogil:
    cdef const Extent* extent = <Extent*>packed.extents.data + number
    cdef const uint8_t* term = packed.contents.data + extent.start
    return Row(term, extent.term_size, extent.term_number, extent.weight, term + extent.term_size, extent.value_size)
