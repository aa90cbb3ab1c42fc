"""What a model has learnt from corrections: character n-grams of any length, with a weight for each boundary."""

cimport cython

from morph_analyzer.features.chunk cimport MUST_CUT, NEVER_CUT, PAD
from morph_analyzer.features.weights cimport GENERATOR_BEGIN, LANES
from morph_analyzer.generators.user_words cimport favour_cut
from morph_analyzer.lexicon.trie cimport ABSENT, DEAD_END, ROOT, code_of, step
from morph_analyzer.text.folding cimport SAME_RUN

from itertools import accumulate, chain

import numpy as np

from morph_analyzer.lexicon.trie import build_trie

MAX_WEIGHT = 256
# A phrase up to this long often arises by chance, from the pieces of other words.
cdef int SHORT_PHRASE = 3


@cython.final
cdef class Phrases:
    """`weights` has, for each folded phrase, the log odds that it adds to a cut before each character and at its end.

    A space at an end of a phrase stands for that end of a chunk.
    """

    def __init__(self, dict weights not None):
        for phrase, own in weights.items():
            if not phrase.strip() or len(own) != len(phrase) + 1 or max(max(own), -min(own)) > MAX_WEIGHT:
                raise ValueError("corrected phrases")
        self.weights = weights
        self._trie = build_trie(dict(zip(weights, accumulate(map(len, weights.values()), initial=0))))
        self._weights = np.array(list(chain.from_iterable(weights.values())), np.int32)

    cdef bint occur_in(self, Chunk chunk) noexcept nogil:
        cdef int start, end, node
        for start in range(-1, chunk.length):
            node = ROOT
            for end in range(start + 1, chunk.length + 2):
                node = step(self._trie, node, code_of(self._trie, chunk.characters[PAD + end - 1]))
                if node == DEAD_END:
                    break
                if self._trie.nodes[node].value != ABSENT:
                    return True
        return False

    cdef void score(self, Chunk chunk, Rivals rivals, double nat) noexcept nogil:
        """Adds the weights of each phrase in the chunk to its characters' scores, unless it is there by accident."""
        cdef int start, end, node, first, at, weight
        for start in range(-1, chunk.length):
            node = ROOT
            for end in range(start + 1, chunk.length + 2):
                node = step(self._trie, node, code_of(self._trie, chunk.characters[PAD + end - 1]))
                if node == DEAD_END:
                    break
                first = self._trie.nodes[node].value
                if first == ABSENT or rivals.is_accidental(
                    chunk, max(start, 0), min(end, chunk.length), end - start <= SHORT_PHRASE, False
                ):
                    continue
                for at in range(max(start, 1), min(end + 1, chunk.length)):
                    weight = <int>(nat * self._weights[first + at - start])
                    chunk.scores[(PAD + at) * LANES + GENERATOR_BEGIN] += weight
                    favour_cut(chunk, at, weight)
                    if start < at < end and goes_against_rule(chunk, at, weight):
                        chunk.cuts[at] = MUST_CUT if weight > 0 else NEVER_CUT


cdef inline bint goes_against_rule(Chunk chunk, int at, int weight) noexcept nogil:
    """Whether a weight asks for a cut inside a run of letters or digits, or for none beside an emoji."""
    return weight > 0 and chunk._bonds[at] == SAME_RUN or weight < 0 and chunk.cuts[at] == MUST_CUT
