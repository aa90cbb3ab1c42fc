from libc.stdint cimport int32_t, uint32_t


cdef enum:
    ROOT = 0
    ABSENT = -1


cdef struct Node:
    int32_t base
    int32_t parent
    int32_t value


cdef class Trie:
    cdef readonly dict arrays
    cdef const int32_t[::1] codes
    cdef const Node[::1] nodes


cdef inline int code_of(Trie trie, uint32_t character) noexcept nogil:
    return trie.codes[character] if character < trie.codes.shape[0] else 0


cdef inline int child_of(Trie trie, int node, int code) noexcept nogil:
    cdef uint32_t child = <uint32_t>trie.nodes[node].base + code
    return child if child < trie.nodes.shape[0] and trie.nodes[child].parent == node else ABSENT
