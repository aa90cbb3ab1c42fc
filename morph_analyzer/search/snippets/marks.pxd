from libc.stdint cimport int64_t

from morph_analyzer.search.snippets.offsets cimport DividedText, Span


cdef struct Mark:
    Span span
    int word  # its number in `Marks.words`
    int kinds
    bint follows_space
    double weight


cdef class Sought:
    cdef readonly list words
    cdef list lists
    cdef list word_numbers

    cdef Marks _find(self, int64_t document, DividedText text)


cdef class Marks:
    cdef list words
    cdef Mark* items
    cdef int size
    # Whether the items' spans count units. Otherwise they count characters.
    cdef bint in_units
    # The characters of each item, once `locate` has found them.
    cdef Span* located

    cdef int _reserve(self, Py_ssize_t capacity) except -1
    cdef int _keep_visible(self) except -1
    cdef int locate(self, DividedText text, int first, int after) except -1


cdef void* zeros(Py_ssize_t count, size_t size) except NULL
cdef int add_range(list ranges, int start, int end) except -1
