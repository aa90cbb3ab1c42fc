from libc.stdint cimport int32_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.tagger cimport Choice, Tagger


cdef struct Word:
    int start
    int end
    int word
    int* rows


cdef class HierarchyTagger(Tagger):
    # For each tag, the nodes from the top of the hierarchy down to the tag itself, which fills the rest of the row.
    cdef const int32_t[:, ::1] paths
    cdef int _margin

    cdef int branches(self, Chunk chunk, Word word, int level, int first, int last, Choice* found) noexcept nogil
    cdef int gather(self, int level, int node, int first, int last) noexcept nogil
    cdef void _descend(self, Chunk chunk, Word word, int level, int first, int last, int loss) noexcept nogil
