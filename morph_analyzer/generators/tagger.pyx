"""Section 4.2: ranks a word's tags. A known word chooses among the lexicon's, an unknown one among the open tags."""

cimport cython

from morph_analyzer.features.chunk cimport PAD
from morph_analyzer.features.weights cimport OPEN_TAGS, TAGGER
from morph_analyzer.features.words cimport WORD_FEATURES, describe_entry, describe_span, word_score
from morph_analyzer.lexicon.lexicon cimport NO_TAG, TAGS, UNKNOWN

import numpy as np

CHOICE = np.dtype([("entry", "i4"), ("tag", "i4"), ("score", "i4")])


@cython.final
cdef class Tagger:
    def __init__(self):
        self.choices = np.zeros(TAGS, CHOICE)

    cdef int rank(self, Chunk chunk, int start, int end, int word) noexcept nogil:
        """Fills `choices` and returns how many there are."""
        cdef int[WORD_FEATURES] features
        cdef int count = list_choices(self, chunk, end, word), number, place
        cdef Choice choice
        if count == 1:
            return 1
        describe_span(chunk, start, end, word, features)
        for number in range(count):
            choice = self.choices[number]
            if number == 0 or word != UNKNOWN:
                describe_entry(chunk, start, end, word, choice.entry, features)
            choice.score = word_score(chunk.weights, features, choice.tag, TAGGER)
            place = number
            while place > 0 and self.choices[place - 1].score < choice.score:
                self.choices[place] = self.choices[place - 1]
                place -= 1
            self.choices[place] = choice
        return count


cdef inline int list_choices(Tagger tagger, Chunk chunk, int end, int word) noexcept nogil:
    cdef int count = 0, tag, first_open = chunk.scripts[PAD + end - 1] * OPEN_TAGS
    if word == UNKNOWN:
        while count < OPEN_TAGS:
            tag = chunk.weights.open_tags[first_open + count]
            if tag == NO_TAG:
                break
            tagger.choices[count] = Choice(UNKNOWN, tag, 0)
            count += 1
        return count
    while True:
        tagger.choices[count] = Choice(word + count, chunk.lexicon.entries[word + count].tag, 0)
        count += 1
        if chunk.lexicon.entries[word + count - 1].is_last or count == TAGS:
            return count
