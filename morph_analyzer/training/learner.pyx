"""The training loop that every perceptron shares. A subclass says what to learn from one chunk."""

from morph_analyzer.features.characters cimport score_characters

import numpy as np

GOLD_WORD = np.dtype([(name, "i4") for name in ("start", "end", "word", "entry", "tag", "is_rare")])


cdef class Learner:
    def __init__(self, Perceptron perceptron not None, examples):
        self.perceptron = perceptron
        self.chunk = Chunk(examples.lexicon, perceptron.weights)
        self.words = examples.words
        self.first_word = examples.gold.first_word
        self._text = examples.gold.text
        self._chunk_spans = examples.gold.chunk_spans

    def run(self, numbers, int epochs, double share, random):
        """Learns from these chunks, starting from zero, and adds `share` of the run's mean weights to the average.

        Yields after each epoch.
        """
        cdef int example
        cdef double step = share / max(epochs * len(numbers), 1)
        self.perceptron.restart()
        self.perceptron.remaining = share
        for _ in range(epochs):
            for example in random.permutation(numbers).tolist():
                self.chunk.load(self._text, self._chunk_spans[example, 0], self._chunk_spans[example, 1])
                score_characters(self.chunk)
                self.learn(example)
                self.perceptron.remaining -= step
            yield

    cdef int learn(self, int example) except -1:
        raise NotImplementedError
