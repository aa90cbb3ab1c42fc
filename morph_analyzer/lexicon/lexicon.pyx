"""The words that a model knows, with what the features need of each. Lemmas and readings are in `details`."""

cimport cython

import numpy as np

ENTRY = np.dtype([("tag", "u1"), ("cost", "u1"), ("form", "u1"), ("is_last", "u1"), ("left", "<u2"), ("right", "<u2")])
MAX_TAGS = TAGS
FROM_CORPUS = CORPUS_COST
MAX_FORMS = FORMS
UNKNOWN_ENTRY = UNKNOWN
FIRST_USER_ENTRY = FIRST_USER_WORD


@cython.final
cdef class Lexicon:
    def __init__(self, Trie trie not None, table):
        self.trie = trie
        self.table = table
        self.entries = table

    def entries_of(self, str word):
        """The entry number and tag of each of a folded word's entries."""
        cdef int entry = self.trie.get(word)
        found = []
        while entry != UNKNOWN:
            found.append((entry, self.entries[entry].tag))
            entry = UNKNOWN if self.entries[entry].is_last else entry + 1
        return found
