from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.generators.spans cimport Spans
from morph_analyzer.generators.tagger cimport Tagger


cdef void settle(Chunk chunk, Spans spans, Tagger tagger) noexcept nogil
