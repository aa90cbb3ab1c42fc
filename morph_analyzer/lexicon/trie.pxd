from libc.stdint cimport int32_t, uint32_t


cdef enum:
    ROOT = 0
    ABSENT = -1
    # The result of a failed step. It differs from ABSENT, which is the parent of every empty slot.
    DEAD_END = -2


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


cdef inline int step(Trie trie, int node, int code) noexcept nogil:
    """The child by this code, or DEAD_END. It has no branch, so that many steps can wait for memory at once."""
    cdef uint32_t child = <uint32_t>trie.nodes[max(node, <int>ROOT)].base + code
    child &= -(child < trie.nodes.shape[0])
    return DEAD_END + ((<int>child - DEAD_END) & -(trie.nodes[child].parent == node))


cdef inline int value_at(Trie trie, int node) noexcept nogil:
    """Returns the value of the key that ends at a node, or ABSENT. DEAD_END reads the root, which has no value."""
    return trie.nodes[max(node, <int>ROOT)].value
