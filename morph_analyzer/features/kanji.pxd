from morph_analyzer.features.chunk cimport Chunk


cdef void prefetch_hints(Chunk chunk) noexcept nogil
cdef void find_kanji_features(Chunk chunk) noexcept nogil
