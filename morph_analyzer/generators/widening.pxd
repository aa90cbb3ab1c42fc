from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.spans cimport Spans


cdef int widen(Chunk chunk, Spans spans) except -1 nogil
