"""All that back-transliteration looks up, as flat arrays that are mapped from a model file."""

cimport cython

from morph_analyzer.lexicon.trie cimport ABSENT, DEAD_END, ROOT, code_of, step

import numpy as np

MAX_UNIT_LETTERS = UNIT_LETTERS
MAX_UNITS_OF_A_SYLLABLE = UNITS_OF_A_SYLLABLE


@cython.final
cdef class Tables:
    def __init__(self, dict arrays):
        self.arrays = arrays
        self.syllables = Trie(**self.part("syllables"))
        self.first_unit = arrays["first_unit"]
        self.letters = arrays["letters"]
        self.joint = Ngrams(**self.part("joint"))
        self.spelling = Ngrams(**self.part("spelling"))
        self.source = LanguageModel(**self.part("source"))
        self.english = LanguageModel(**self.part("english"))
        self.letter_costs = arrays["letter_costs"]
        self.word_costs = arrays["word_costs"]
        self.outlooks = arrays["outlooks"]

    def part(self, str name):
        """The arrays that are called `name.something`."""
        return {key.partition(".")[2]: array for key, array in self.arrays.items() if key.startswith(f"{name}.")}

    cdef int next_syllable(self, const uint32_t* characters, int* position, int end) noexcept nogil:
        """Returns the longest syllable at `position` and moves `position` past it, or returns ABSENT."""
        cdef int at, node = ROOT, syllable = ABSENT
        for at in range(position[0], end):
            node = step(self.syllables, node, code_of(self.syllables, characters[at]))
            if node == DEAD_END:
                break
            if self.syllables.nodes[node].value != ABSENT:
                syllable, position[0] = self.syllables.nodes[node].value, at + 1
        return syllable

    def syllables_of(self, str word):
        """Returns the numbers of a word's syllables, or [] if any part of it is not a known syllable."""
        cdef const uint32_t[::1] characters = np.frombuffer(word.encode("utf-32-le", "surrogatepass"), "<u4")
        cdef int position = 0
        found = []
        while position < len(word):
            found.append(self.next_syllable(&characters[0], &position, len(word)))
            if found[len(found) - 1] == ABSENT:
                return []
        return found
