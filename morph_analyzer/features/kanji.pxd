from morph_analyzer.features.chunk cimport Chunk


cdef void find_kanji_features(Chunk chunk) noexcept nogil
