"""Ranks a word's tags top-down (名詞, then 固有名詞, then 地名), pruning branches that score far below the best."""

cimport cython

from morph_analyzer.features.weights cimport TAGGER
from morph_analyzer.features.words cimport WORD_FEATURES, entry_score, find_span_rows
from morph_analyzer.generators.tagger cimport insert_choice
from morph_analyzer.lexicon.lexicon cimport TAGS

from collections import Counter

import numpy as np


def tag_paths(tags):
    """Returns each tag's path of nodes from the top. A prefix that tags share is a node, numbered after the tags."""
    sizes = Counter(tag[:length] for tag in tags for length in range(1, len(tag) + 1))
    classes = {prefix: node for node, prefix in enumerate([prefix for prefix in sizes if sizes[prefix] > 1], len(tags))}
    paths = np.repeat(np.arange(len(tags), dtype=np.int32)[:, None], 1 + max(map(len, tags)), axis=1)
    for number, tag in enumerate(tags):
        for level in range(len(tag)):
            paths[number, level] = classes.get(tag[:level + 1], number)
    return paths


@cython.final
cdef class HierarchyTagger(Tagger):
    """Scores a tag as minus the sum, over levels, of its gap to the best branch. A sum past `margin` ends descent."""

    def __init__(self, paths, int margin):
        Tagger.__init__(self)
        self.paths = paths
        self._margin = margin

    cdef void rank(self, Chunk chunk, int start, int end, int word, int count) noexcept nogil:
        cdef int[WORD_FEATURES] rows
        cdef int number
        if count > 1:
            find_span_rows(chunk, start, end, word, rows)
        self._descend(chunk, Word(start, end, word, &rows[0]), 0, 0, count, 0)
        for number in range(1, count):
            insert_choice(self, number, self.choices[number])

    cdef void _descend(self, Chunk chunk, Word word, int level, int first, int last, int loss) noexcept nogil:
        """Scores `choices[first:last]`, which share their nodes above `level`."""
        cdef Choice[TAGS] found
        cdef int number, count, best, middle
        if last - first == 1 or loss > self._margin or level == self.paths.shape[1]:
            for number in range(first, last):
                self.choices[number].score = -loss
            return
        count = self.branches(chunk, word, level, first, last, found)
        best = found[0].score
        for number in range(1, count):
            best = max(best, found[number].score)
        for number in range(count):
            middle = self.gather(level, found[number].tag, first, last)
            self._descend(chunk, word, level + 1, first, middle, loss + best - found[number].score)
            first = middle

    cdef int branches(self, Chunk chunk, Word word, int level, int first, int last, Choice* found) noexcept nogil:
        """Scores the nodes that these choices have at this level, each with its cheapest entry. Returns how many."""
        cdef int count = 0, node, number
        while first < last:
            node = self.paths[self.choices[first].tag, level]
            found[count] = Choice(self.choices[first].entry, node, 0)
            count += 1
            first = self.gather(level, node, first, last)
        for number in range(count if count > 1 else 0):
            found[number].score = entry_score(
                chunk, word.start, word.end, word.word, found[number].entry, found[number].tag, word.rows, TAGGER
            )
        return count

    cdef int gather(self, int level, int node, int first, int last) noexcept nogil:
        """Moves the choices under a node to the front of the range, keeping their order. Returns where they end."""
        cdef int number, place
        cdef Choice choice
        for number in range(first, last):
            choice = self.choices[number]
            if self.paths[choice.tag, level] == node:
                for place in range(number, first, -1):
                    self.choices[place] = self.choices[place - 1]
                self.choices[first] = choice
                first += 1
        return first
