"""Algorithm 2: first the words, then the tags of each."""

cimport cython

from morph_analyzer.features.weights cimport CELL
from morph_analyzer.features.words cimport CONTEXT_FEATURES, WORD_FEATURES, find_span_rows
from morph_analyzer.generators.spans cimport NO_SPAN, Span
from morph_analyzer.generators.tagger cimport Choice
from morph_analyzer.generators.widening cimport widen
from morph_analyzer.lattice.lattice cimport add_edge
from morph_analyzer.lexicon.lexicon cimport FIRST_USER_WORD, UNKNOWN
from morph_analyzer.prefetch cimport prefetch


# In a wide lattice. A low θ counts paths, so it favours single characters only if they have no fewer tags than words.
cdef enum:
    TAGS_OF_A_CHARACTER = 2
    TAGS_OF_A_WORD = 1


@cython.final
cdef class Pipeline:
    def __init__(self, beam, UserWords user_words, double nat):
        self.segmenter = Segmenter(beam.alpha, beam.word_margin)
        self.tagger = Tagger()
        self.spans = Spans()
        self.user_words = user_words
        self.beta = beam.beta
        self.tag_margin = beam.tag_margin
        self.nat = nat

    cdef int find_words(self, Chunk chunk, bint wide) except -1 nogil:
        self.spans.clear(chunk.length)
        self.claimed = 0 if self.user_words is None else self.user_words.claim(chunk, self.segmenter, self.spans)
        if wide and self.claimed:
            self.user_words.add_parts(chunk, self.spans, self.nat)
        self.segmenter.add_words(chunk, self.spans)
        if wide:
            widen(chunk, self.spans)
        return 0

    cdef int tag_words(self, Chunk chunk, bint wide, Lattice lattice) except -1 nogil:
        cdef int start, number
        for number in range(self.spans.size):
            prefetch_weights(chunk, self.spans.spans[number])
        lattice.clear(chunk.length)
        for start in range(chunk.length):
            number = self.spans.starting_at[start]
            while number != NO_SPAN:
                tag_word(self, chunk, wide, self.spans.spans[number], lattice)
                number = self.spans.spans[number].sibling
        return 0


cdef inline void prefetch_weights(Chunk chunk, Span span) noexcept nogil:
    """The start of each row, where the commonest tags are."""
    cdef int[WORD_FEATURES] rows
    cdef int i
    find_span_rows(chunk, span.start, span.end, span.word, rows)
    for i in range(CONTEXT_FEATURES + 1):
        prefetch(&chunk.weights.cells[(rows[i] + 1) * CELL])


cdef inline int tag_word(Pipeline pipeline, Chunk chunk, bint wide, Span span, Lattice lattice) except -1 nogil:
    cdef int rank, count, always = TAGS_OF_A_CHARACTER if wide and span.end - span.start == 1 else TAGS_OF_A_WORD
    cdef Choice choice
    if span.word <= FIRST_USER_WORD:
        return add_edge(
            lattice, span.start, span.end, UNKNOWN, span.word, pipeline.user_words.tags[FIRST_USER_WORD - span.word]
        )
    count = pipeline.tagger.list_choices(chunk, span.end, span.word, span.is_narrow)
    if count > always:
        pipeline.tagger.rank(chunk, span.start, span.end, span.word, count)
    for rank in range(count):
        choice = pipeline.tagger.choices[rank]
        if rank >= always and not (
            span.is_narrow
            and rank < pipeline.beta
            and pipeline.tagger.choices[0].score - choice.score <= pipeline.tag_margin
        ):
            break
        add_edge(lattice, span.start, span.end, span.word, choice.entry, choice.tag)
    return 0
