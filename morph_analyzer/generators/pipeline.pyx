"""The words of the α best segmentations, then the β best tags of each: Kaji and Kitsuregawa (2014), algorithm 2."""

cimport cython

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.generator cimport Generator


@cython.final
cdef class Pipeline(Generator):
    cdef int propose(self, Chunk chunk) except -1 nogil:
        self.segmenter.add_words(chunk, self.spans)
        self.candidates += self.spans.size
        return 0
