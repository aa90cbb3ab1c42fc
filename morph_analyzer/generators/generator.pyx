"""What all generators share: the user's words, widening, and turning words into tagged edges."""

from morph_analyzer.features.weights cimport CELL, FIRST_WORD
from morph_analyzer.features.words cimport look_up_sides
from morph_analyzer.generators.shortlists cimport Candidate
from morph_analyzer.generators.spans cimport NO_SPAN, SHORTLISTED, Span
from morph_analyzer.generators.tagger cimport Choice
from morph_analyzer.generators.widening cimport widen
from morph_analyzer.lattice.lattice cimport add_edge
from morph_analyzer.lexicon.lexicon cimport FIRST_USER_WORD, NO_TAG, UNKNOWN
from morph_analyzer.prefetch cimport prefetch


# The fewest tags kept. A low θ counts paths, so it favours single characters only if they have as many tags as words.
cdef enum:
    TAGS_OF_A_CHARACTER = 2
    TAGS_OF_A_WORD = 1


cdef class Generator:
    """A subclass proposes the narrow lattice's words. Those that come without tags get the tagger's β best."""

    def __init__(self, beam, UserWords user_words, double nat):
        self.segmenter = Segmenter(beam.alpha, beam.word_margin)
        self.tagger = Tagger()
        self.spans = Spans()
        self.user_words = user_words
        self.rivals = Rivals()
        self.beta = beam.beta
        self.tag_margin = beam.tag_margin
        self.nat = nat

    cdef int propose(self, Chunk chunk) except -1 nogil:
        """Adds words to `spans`. Each must lie on a path through the chunk, and obey its `cuts`."""
        with gil:
            raise NotImplementedError

    cdef int find_words(self, Chunk chunk, bint wide) except -1 nogil:
        self.spans.clear(chunk.length)
        self.claimed = 0 if self.user_words is None else self.user_words.claim(chunk, self.rivals, self.spans)
        if wide and self.claimed:
            self.user_words.add_parts(chunk, self.spans, self.nat)
        self.propose(chunk)
        if wide:
            widen(chunk, self.spans)
        return 0

    cdef int tag_words(self, Chunk chunk, bint wide, Lattice lattice) except -1 nogil:
        cdef int start, number
        for number in range(self.spans.size):
            if not self.spans.spans[number].is_settled:
                prefetch_weights(chunk, self.spans.spans[number])
        lattice.clear(chunk.length)
        for start in range(chunk.length):
            number = self.spans.starting_at[start]
            while number != NO_SPAN:
                tag_word(self, chunk, wide, self.spans.spans[number], lattice)
                number = self.spans.spans[number].sibling
        return 0


cdef inline void prefetch_weights(Chunk chunk, Span span) noexcept nogil:
    """Starts loading the cache lines that will score this word with the commonest tags."""
    look_up_sides(chunk, span.start, span.end)
    prefetch(&chunk.weights.cells[(chunk.weights.rows[FIRST_WORD + max(span.word, <int>UNKNOWN)] + 1) * CELL])


cdef inline int tag_word(Generator generator, Chunk chunk, bint wide, Span span, Lattice lattice) except -1 nogil:
    cdef int rank, count, _copy
    cdef int always = TAGS_OF_A_CHARACTER if wide and span.end - span.start == 1 else TAGS_OF_A_WORD
    cdef Choice choice
    if span.is_settled:
        return add_edge(lattice, span.start, span.end, UNKNOWN, UNKNOWN, NO_TAG)
    if span.word <= FIRST_USER_WORD:
        return add_edge(
            lattice, span.start, span.end, UNKNOWN, span.word, generator.user_words.tags[FIRST_USER_WORD - span.word]
        )
    if span.is_narrow == SHORTLISTED:
        return add_shortlisted(generator, chunk, span, always, lattice)
    count = generator.tagger.list_choices(chunk, span.end, span.word, span.is_narrow)
    if count > always:
        generator.tagger.rank(chunk, span.start, span.end, span.word, count)
    for rank in range(count):
        choice = generator.tagger.choices[rank]
        if rank >= always and not (
            span.is_narrow
            and rank < generator.beta
            and generator.tagger.choices[0].score - choice.score <= generator.tag_margin
        ):
            break
        for _copy in range(span.copies):
            add_edge(lattice, span.start, span.end, span.word, choice.entry, choice.tag)
    return 0


cdef int add_shortlisted(Generator generator, Chunk chunk, Span span, int least, Lattice lattice) except -1 nogil:
    """Adds the tags that the word was proposed with, and the tagger's best other if that makes fewer than `least`."""
    cdef int rank, count, first = lattice.size
    cdef Candidate candidate
    cdef Choice choice
    for rank in range(generator.shortlists.sizes[span.end]):
        candidate = generator.shortlists.candidates[span.end, rank]
        if candidate.start == span.start and candidate.tag != NO_TAG:
            add_edge(lattice, span.start, span.end, span.word, candidate.entry, candidate.tag)
    if lattice.size - first >= least:
        return 0
    count = generator.tagger.list_choices(chunk, span.end, span.word, True)
    generator.tagger.rank(chunk, span.start, span.end, span.word, count)
    for rank in range(count):
        choice = generator.tagger.choices[rank]
        if choice.tag != lattice.edges[first].tag:
            return add_edge(lattice, span.start, span.end, span.word, choice.entry, choice.tag)
    return 0
