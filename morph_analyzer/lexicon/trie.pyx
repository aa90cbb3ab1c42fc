"""A double-array trie from strings to numbers. It holds the lexicon, the user's words and the n-gram features."""

cimport cython

from morph_analyzer.lexicon.packing cimport RowPacker

import numpy as np

from morph_analyzer.buffers import grown

NODE = np.dtype([("base", "i4"), ("parent", "i4"), ("value", "i4")])

# Out of range with any code, so that a step from a leaf fails without touching memory.
cdef int LEAF = -(1 << 30)


@cython.final
cdef class Trie:
    def __init__(self, codes, nodes):
        self.arrays = {"codes": codes, "nodes": nodes}
        self.codes = codes
        self.nodes = nodes.view(NODE).reshape(-1)

    def get(self, str key):
        """The key's value, or -1."""
        cdef int node = ROOT
        cdef Py_UCS4 character
        for character in key:
            node = step(self, node, code_of(self, character))
        return value_at(self, node)


def build_trie(dict values):
    """A trie of non-empty keys, whose values are not negative."""
    cdef list keys = sorted(values)
    characters = np.frombuffer("".join(keys).encode("utf-32-le", "surrogatepass"), "<u4")
    codes = codes_by_frequency(characters)
    cdef const int32_t[::1] spelling = codes[characters]
    cdef const int32_t[::1] starts = np.cumsum([0, *map(len, keys)], dtype=np.int32)
    cdef int32_t[::1] child_codes = np.zeros(codes.max() + 1, np.int32)
    cdef int32_t[::1] child_keys = np.zeros(codes.max() + 2, np.int32)
    cdef int32_t[:, ::1] nodes = np.zeros((1, 3), np.int32)
    cdef RowPacker packer = RowPacker(reserved=1)
    cdef int node, depth, first, last, key, code, children, base, child
    cdef list pending = [(ROOT, 0, 0, len(keys))]

    # While building, parents and values are one too high, so that a slot never written reads as ABSENT afterwards.
    while pending:
        node, depth, first, last = pending.pop()
        if first < last and starts[first + 1] - starts[first] == depth:
            nodes[node, 2] = values[keys[first]] + 1
            first += 1
        children = 0
        for key in range(first, last):
            code = spelling[starts[key] + depth]
            if children == 0 or child_codes[children - 1] != code:
                child_codes[children], child_keys[children] = code, key
                children += 1
        child_keys[children] = last
        base = packer.place(child_codes, 0, children) if children else LEAF
        if packer.size > nodes.shape[0]:
            nodes = grown(nodes, packer.size)
        nodes[node, 0] = base
        for child in reversed(range(children)):
            nodes[base + child_codes[child], 1] = node + 1
            pending.append((base + child_codes[child], depth + 1, child_keys[child], child_keys[child + 1]))
    return Trie(codes, np.asarray(nodes)[:packer.size] - np.array([0, 1, 1], np.int32))


def codes_by_frequency(characters):
    """Numbers characters from 1, the commonest first, which keeps siblings close together. Others get 0."""
    counts = np.bincount(characters, minlength=1)
    used = np.count_nonzero(counts)
    codes = np.zeros(len(counts), np.int32)
    codes[np.argsort(-counts, kind="stable")[:used]] = np.arange(1, used + 1)
    return codes
