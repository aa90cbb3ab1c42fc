"""Ranks a word's lexicon tags, or an unknown word's open-class tags: Kaji and Kitsuregawa (2014), section 4.2."""

from morph_analyzer.features.chunk cimport PAD
from morph_analyzer.features.weights cimport OPEN_TAGS, TAGGER
from morph_analyzer.features.words cimport WORD_FEATURES, entry_score, find_span_rows
from morph_analyzer.lexicon.lexicon cimport CORPUS_COST, NO_TAG, TAGS, UNKNOWN

import numpy as np

CHOICE = np.dtype([("entry", "i4"), ("tag", "i4"), ("score", "i4")])

# Scoring tags is most of the engine's work, so two kinds of tag are skipped.
cdef enum:
    # An entry that costs eight nats more than its word's cheapest, as は does as 歯.
    HOPELESS_COST = 64
    # All but the commonest open tags, for an unknown word that only widening proposes.
    OPEN_TAGS_OF_A_LONG_SHOT = 3


cdef class Tagger:
    def __init__(self):
        self.choices = np.zeros(TAGS, CHOICE)

    cdef int list_choices(self, Chunk chunk, int end, int word, bint is_narrow) noexcept nogil:
        """Fills `choices` with the tags that are worth scoring, and returns how many there are."""
        cdef int count = 0, entry, tag, cost, first_open = chunk.scripts[PAD + end - 1] * OPEN_TAGS
        if word == UNKNOWN:
            for count in range(<int>OPEN_TAGS if is_narrow else <int>OPEN_TAGS_OF_A_LONG_SHOT):
                tag = chunk.weights.open_tags[first_open + count]
                if tag == NO_TAG:
                    return count
                self.choices[count] = Choice(UNKNOWN, tag, 0)
            return count + 1
        for entry in range(word, word + TAGS):
            cost = chunk.lexicon.entries[entry].cost
            self.choices[count] = Choice(entry, chunk.lexicon.entries[entry].tag, 0)
            count += (cost <= chunk.lexicon.entries[word].cost + HOPELESS_COST) | (cost == CORPUS_COST)
            if chunk.lexicon.entries[entry].is_last:
                break
        return count

    cdef void rank(self, Chunk chunk, int start, int end, int word, int count) noexcept nogil:
        """Scores the choices and sorts them, best first."""
        cdef int[WORD_FEATURES] rows
        cdef int number
        cdef Choice choice
        find_span_rows(chunk, start, end, word, rows)
        for number in range(count):
            choice = self.choices[number]
            choice.score = entry_score(chunk, start, end, word, choice.entry, choice.tag, rows, TAGGER)
            insert_choice(self, number, choice)
