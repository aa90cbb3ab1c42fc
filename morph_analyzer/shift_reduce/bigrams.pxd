from morph_analyzer.features.chunk cimport MAY_CUT, PAD, Chunk
from morph_analyzer.lexicon.trie cimport ROOT, Trie, code_of, step, value_at


cdef inline int filtered_cut(Trie bigrams, Chunk chunk, int position) noexcept nogil:
    """Returns whether a boundary may, must or must not be here: by `chunk.cuts`, or else by the bigram filter."""
    cdef int node
    if chunk.cuts[position] != MAY_CUT:
        return chunk.cuts[position]
    node = step(bigrams, ROOT, code_of(bigrams, chunk.characters[PAD + position - 1]))
    node = step(bigrams, node, code_of(bigrams, chunk.characters[PAD + position]))
    return max(value_at(bigrams, node), <int>MAY_CUT)
