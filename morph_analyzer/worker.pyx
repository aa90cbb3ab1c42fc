"""Runs a text through the engine, chunk by chunk and without the GIL. One thread uses a worker at a time."""

cimport cython
from cpython.dict cimport PyDict_SetDefault
from libc.math cimport INFINITY
from libc.stdint cimport uint8_t

from morph_analyzer.features.characters cimport score_characters
from morph_analyzer.features.marks cimport impose_marks
from morph_analyzer.generators.settling cimport settle
from morph_analyzer.lattice.lattice cimport Edge, same_span, same_word
from morph_analyzer.lattice.reranker cimport list_transitions, score_edges
from morph_analyzer.text.chunks cimport chunk_end, chunk_start
from morph_analyzer.text.folding cimport source_end, substring

import numpy as np

from morph_analyzer.buffers import grown
from morph_analyzer.lattice.scored import ScoredLattice

WORD = np.dtype(
    [("probability", "f8"), *((name, "i4") for name in ("start", "end", "source_start", "source_end", "entry", "tag"))]
)


@cython.final
cdef class Worker:
    """All the scratch memory of an analysis, kept from one text to the next."""

    def __init__(self, model, UserWords user_words=None, beam=None):
        self.weights = model.weights
        self.calibration = model.calibration
        self.content_tags = model.content_tags
        self.user_words = user_words
        self.phrases = model.phrases
        self.text = FoldedText()
        self.chunk = Chunk(model.lexicon, model.weights)
        self.generator = model.method.generator(beam or model.beam, user_words, 1 / self.calibration)
        if model.transliteration is not None:
            self.projector = Projector(model.transliteration, self.calibration)
        self.lattice = Lattice()
        self.viterbi = Viterbi()
        self.marginals = Marginals()
        self.words = np.zeros(1024, WORD)

    cpdef load(self, str text):
        self.text.load(text)
        self._position = self.word_count = 0

    cdef int next_chunk(self) except -1 nogil:
        """Looks up and scores the characters of the next chunk. Returns false at the end of the text."""
        cdef int start = chunk_start(self.text, self._position)
        if start == self.text.length:
            return False
        self._position = chunk_end(self.text, start, self.user_words is None or not self.user_words.has_full_stops)
        self.chunk.load(self.text, start, self._position)
        score_characters(self.chunk)
        if self.phrases is not None and self.phrases.occur_in(self.chunk):
            self._survey_rivals()
            self.phrases.score(self.chunk, self.generator.rivals, self.generator.nat)
        self.generator.rivals.is_surveyed = False
        if self.user_words is not None and self.user_words.are_contested(self.chunk):
            self._survey_rivals()
        return True

    cdef int _survey_rivals(self) except -1 nogil:
        """Analyses the chunk without the user's words, to see which known words a match would cut."""
        self.generator.spans.clear(self.chunk.length)
        self.generator.propose(self.chunk)
        self._score_words(False, True)
        self.viterbi.search(self.lattice, self.weights)
        self.marginals.compute(self.lattice, self.weights, self.calibration)
        self.generator.rivals.survey(self.lattice, self.viterbi, self.marginals)
        return 0

    cdef int build_lattice(self, bint wide, bint needs_tags=True) except -1 nogil:
        self.generator.find_words(self.chunk, wide)
        self._score_words(wide, needs_tags)
        if self.generator.claimed:
            self.user_words.connect(self.chunk, self.lattice)
            if wide:
                self.user_words.weigh(self.chunk, self.lattice, self.viterbi, self.generator.nat)
        return 0

    cdef int _score_words(self, bint wide, bint needs_tags) except -1 nogil:
        """Makes a scored lattice of the generator's words."""
        if self.projector is not None:
            self.projector.add_words(self.chunk, self.generator.spans)
        if not needs_tags:
            settle(self.chunk, self.generator.spans, self.generator.tagger)
        self.generator.tag_words(self.chunk, wide, self.lattice)
        score_edges(self.chunk, self.lattice)
        if self.projector is not None:
            self.projector.score(self.lattice)
        return 0

    cdef int find_best_path(self, bint content_only, bint needs_tags=True) except -1 nogil:
        cdef int step
        cdef Edge* edge
        while self.next_chunk():
            self.build_lattice(False, needs_tags)
            self.viterbi.search(self.lattice, self.weights)
            for step in range(self.viterbi.path_length):
                edge = &self.lattice.edges[self.viterbi.path[step]]
                if not content_only or self.content_tags[edge.tag]:
                    self._add(edge.start, edge.end, edge.entry, edge.tag, 1)
        return 0

    cdef int find_words(self, double theta, double floor, bint content_only, bint by_tag) except -1 nogil:
        """Fills `words` with probabilities: of each tagged word if `by_tag`, else of each span, under its best tag."""
        if theta == INFINITY:
            return self.find_best_path(content_only)
        while self.next_chunk():
            self.build_lattice(True)
            self.marginals.compute(self.lattice, self.weights, theta * self.calibration)
            self._add_likely_words(floor, content_only, by_tag)
        return 0

    cdef int _add_likely_words(self, double floor, bint content_only, bint by_tag) except -1 nogil:
        cdef int number
        cdef double probability, total = 0, highest = -1
        cdef Edge* likeliest = NULL
        for number in range(self.lattice.size):
            if not content_only or self.content_tags[self.lattice.edges[number].tag]:
                probability = self.marginals.probabilities[number]
                total += probability
                if probability > highest:
                    highest, likeliest = probability, &self.lattice.edges[number]
            if number + 1 == self.lattice.size or not (
                same_word(self.lattice, number, number + 1) if by_tag else same_span(self.lattice, number, number + 1)
            ):
                if total >= floor and total > 0:
                    self._add(likeliest.start, likeliest.end, likeliest.entry, likeliest.tag, min(total, 1))
                total, highest = 0, -1
        return 0

    cdef inline int _add(self, int start, int end, int entry, int tag, double probability) except -1 nogil:
        if self.word_count == self.words.shape[0]:
            with gil:
                self.words = grown(self.words, self.word_count + 1)
        start += self.chunk.offset
        end += self.chunk.offset
        self.words[self.word_count] = Word(
            probability, start, end, self.text.origins[start], source_end(self.text, end), entry, tag
        )
        self.word_count += 1
        return 0

    def split(self, str text):
        cdef int number
        self.load(text)
        with nogil:
            self.find_best_path(content_only=False, needs_tags=False)
        return [
            substring(text, self.words[number].source_start, self.words[number].source_end)
            for number in range(self.word_count)
        ]

    def tokenize(self, str text, morphemes):
        """Returns the best path's Morphemes, built by `morphemes`, the `MorphemeMaker` of this worker's model."""
        self.load(text)
        with nogil:
            self.find_best_path(False)
        return morphemes.from_worker(self, text)

    def expected_counts(self, str text, double theta, bint content_only):
        cdef dict counts = {}
        cdef int number
        self.load(text)
        with nogil:
            self.find_words(theta, 0, content_only, False)
        for number in range(self.word_count):
            word = self.text.slice(self.words[number].start, self.words[number].end)
            probability = <object>self.words[number].probability
            earlier = <object>PyDict_SetDefault(counts, word, probability)
            if earlier is not probability:
                counts[word] = earlier + probability
        return counts

    def weighted_words(self, str text, double theta, double floor=0, bint content_only=False, bint by_tag=False):
        """Returns the folded text, and an array of WORD with each word whose probability is at least `floor`."""
        self.load(text)
        with nogil:
            self.find_words(theta, floor, content_only, by_tag)
        return str(self.text), self.words.base[:self.word_count].copy()

    def lattices(self, str text, bint wide):
        """Yields a ScoredLattice for each chunk."""
        cdef int number
        cdef Edge* edge
        self.load(text)
        while self.next_chunk():
            self.build_lattice(wide)
            self.viterbi.search(self.lattice, self.weights)
            self.word_count = 0
            for number in range(self.lattice.size):
                edge = &self.lattice.edges[number]
                self._add(edge.start, edge.end, edge.entry, edge.tag, 0)
            best_path = np.array(self.viterbi.path[:self.viterbi.path_length])
            words, transitions = self.words.base[:self.word_count].copy(), list_transitions(self.lattice, self.weights)
            yield ScoredLattice(self.lattice.copy_edges(), words, best_path, transitions)

    def generate(self, str text):
        """Makes the narrow lattices without reranking them. Returns how many candidates the generator scored."""
        cdef long long before = self.generator.candidates
        self.load(text)
        while self.next_chunk():
            self.generator.find_words(self.chunk, False)
            self.generator.tag_words(self.chunk, False, self.lattice)
        return self.generator.candidates - before

    def chunk_edges(self, FoldedText text not None, int start, int end, bint wide):
        """The edges of one chunk of a text that is folded already."""
        self.chunk.load(text, start, end)
        score_characters(self.chunk)
        self.build_lattice(wide)
        return self.lattice.copy_edges()

    def marked_edges(self, FoldedText text not None, int start, int end, const uint8_t[::1] marks):
        """The unscored edges of a chunk's wide lattice, and those of the best segmentations that obey `marks`."""
        self.chunk.load(text, start, end)
        score_characters(self.chunk)
        self.generator.find_words(self.chunk, True)
        impose_marks(self.chunk, &marks[start])
        self.generator.segmenter.add_words(self.chunk, self.generator.spans)
        self.generator.tag_words(self.chunk, True, self.lattice)
        return self.lattice.copy_edges()
