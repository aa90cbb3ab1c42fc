# The table of hints: open addressing with linear probing. A slot holds a string's hash, with its kind of hint in place
# of the lowest bits; 0 is an empty slot. A trie of so many kanji would be six times as large.

from libc.stdint cimport uint32_t, uint64_t

from morph_analyzer.features.weights cimport HINT_KINDS


cdef enum:
    NO_HINT = -1


cdef inline uint64_t extend_hash(uint64_t hashed, uint32_t character) noexcept nogil:
    hashed = (hashed + character) * 0x9E3779B97F4A7C15ULL
    return hashed ^ (hashed >> 29)


cdef inline uint32_t check_of(uint64_t hashed) noexcept nogil:
    return (<uint32_t>(hashed >> 32) | HINT_KINDS) & ~<uint32_t>(HINT_KINDS - 1)


cdef inline size_t slot_of(const uint32_t* table, size_t size, uint64_t hashed) noexcept nogil:
    """The slot that holds the string, or the empty one where it belongs. `size` is a power of two."""
    cdef size_t slot = hashed & (size - 1)
    while table[slot] and (table[slot] ^ check_of(hashed)) >= HINT_KINDS:
        slot = (slot + 1) & (size - 1)
    return slot


cdef inline int hint_of(const uint32_t* table, size_t size, uint64_t hashed) noexcept nogil:
    cdef uint32_t found = table[slot_of(table, size, hashed)]
    return <int>(found % HINT_KINDS) if found else NO_HINT
