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
        self._marked_text = examples.marked.text
        self._marked_spans = examples.marked.chunk_spans
        self._marks = examples.marked.marks

    def run(self, numbers, int epochs, double share, random, marked=(), int marked_count=0):
        """Learns from these chunks, starting from zero, and adds `share` of the run's mean weights to the average.

        Each epoch mixes in a new sample of `marked_count` of the partly annotated chunks numbered in `marked`.
        Yields after each epoch.
        """
        marked_count = min(marked_count, len(marked))
        cdef int example
        cdef double step = share / max(epochs * (len(numbers) + marked_count), 1)
        self.perceptron.restart()
        self.perceptron.remaining = share
        for _ in range(epochs):
            # The complement of a marked chunk's number is negative, which tells the two kinds apart.
            sample = ~random.choice(marked, marked_count, replace=False) if marked_count else numbers[:0]
            for example in random.permutation(np.concatenate([numbers, sample])).tolist():
                if example >= 0:
                    self._load(self._text, self._chunk_spans, example)
                    self.learn(example)
                else:
                    self._load(self._marked_text, self._marked_spans, ~example)
                    self.learn_marked(~example, &self._marks[self.chunk.offset])
                self.perceptron.remaining -= step
            yield

    cdef int _load(self, FoldedText text, const int32_t[:, ::1] spans, int number) except -1:
        self.chunk.load(text, spans[number, 0], spans[number, 1])
        score_characters(self.chunk)
        return 0

    cdef int learn(self, int example) except -1:
        raise NotImplementedError

    cdef int learn_marked(self, int example, const uint8_t* marks) except -1:
        raise NotImplementedError
