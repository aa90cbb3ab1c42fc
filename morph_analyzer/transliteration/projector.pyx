"""Adds the words that English suggests to a lattice, and scores them: Hagiwara and Sekine (2013), section 4."""

cimport cython
from libc.math cimport lrint
from libc.stdint cimport INT64_MIN, int64_t, uint8_t
from libc.string cimport memchr, memset

from morph_analyzer.features.chunk cimport MAY_CUT, NEVER_CUT, PAD, word_at
from morph_analyzer.generators.spans cimport NO_SPAN, Span, add_span, find_span
from morph_analyzer.lattice.lattice cimport Edge, same_span, same_word
from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.lexicon.trie cimport ABSENT
from morph_analyzer.text.chunks cimport MAX_CHUNK
from morph_analyzer.transliteration.decoder cimport LONGEST_WORD
from morph_analyzer.models.transliteration.language_model cimport TOP_LEVEL, unigram_level
from morph_analyzer.models.transliteration.ngrams cimport STEPS_A_NAT
from morph_analyzer.transliteration.runs cimport (
    ENGLISH_HALVES, LONGEST_RUN, NO_HALVES, Piece, english_word, piece_of, reach
)
from morph_analyzer.transliteration.stretches cimport is_in_long_stretch

import numpy as np

from morph_analyzer.buffers import grown

RUN = np.dtype(
    [("length", "i4"), ("first_piece", "i4"), ("syllables", "i2", LONGEST_RUN), ("bounds", "i2", LONGEST_RUN + 1)],
    align=True,
)
NOTE = np.dtype([
    *((name, "i4") for name in ("edge", "first_weight", "added", "source_word", "english_word")),
    ("features", "f4", WORD_FEATURES),
])
BIGRAM = np.dtype([("before", "i4"), ("after", "i4"), ("source", "f4"), ("english", "f4")])

# Costs and scores are divided by this, which brings them near the other features' range of 0 to 1.
cdef double NATS = 10
# The first few nats that English gains over the spelling model have a weight of their own.
cdef double FIRST_NATS = 4
cdef double HIGHEST_SCORE = 1 << 24
# A known word of this many syllables divides a long stretch into runs.
cdef int ANCHOR_SYLLABLES = 3


@cython.final
cdef class Projector:
    def __init__(self, transliteration, double calibration):
        self.tables = transliteration.tables
        self.cache = RunCache(self.tables)
        self.script = transliteration.script
        self.weights = transliteration.weights
        self.nat = 1 / calibration
        self.runs = np.empty(MAX_CHUNK // 2, RUN)
        self.syllable_at = np.empty(MAX_CHUNK + 1, np.int8)
        self.best_scores = np.empty((MAX_CHUNK + 1, 2), np.int64)
        self.notes = np.empty(256, NOTE)
        self.bigrams = np.empty(256, BIGRAM)

    cdef int add_words(self, Chunk chunk, Spans spans) except -1 nogil:
        """Finds the chunk's runs. One that the lexicon has as a word is left alone, which spares most of the work."""
        cdef const uint8_t* scripts = &chunk.scripts[PAD]
        cdef const uint8_t* found
        cdef int start, end = 0
        cdef Run* run
        self.run_count = self.note_count = self.bigram_count = 0
        while end < chunk.length - 1:
            found = <const uint8_t*>memchr(scripts + end, self.script, chunk.length - 1 - end)
            if found == NULL:
                break
            start, run = found - scripts, &self.runs[self.run_count]
            read_run(self, chunk, start, run)
            end = max(run.bounds[run.length], start + 1)
            if run.length > 1 and is_in_long_stretch(chunk, start):
                end = max(stop_at_anchor(spans, run), start + 1)
            if run.length > 1 and chunk.cuts[end] != NEVER_CUT and word_at(chunk, start, end) == UNKNOWN:
                if self.run_count == 0:
                    self.cache.make_room()
                self.run_count += 1
                self.cache.look_up(chunk, run)
                add_candidates(self, chunk, run, spans)
        return 0

    cdef int score(self, Lattice lattice) except -1 nogil:
        cdef int run, number = 0
        for run in range(self.run_count):
            while number < lattice.size and lattice.edges[number].start < self.runs[run].bounds[0]:
                number += 1
            number = score_run(self, lattice, &self.runs[run], number)
        return 0


cdef inline void read_run(Projector projector, Chunk chunk, int at, Run* run) noexcept nogil:
    """Fills `run` with the consecutive syllables from `at` on, stopping before any user word."""
    cdef int syllable, end = at
    run.length, run.bounds[0] = 0, at
    if chunk.cuts[at] == NEVER_CUT:
        return
    while run.length < LONGEST_RUN and (run.length == 0 or chunk.cuts[at] == MAY_CUT):
        syllable = projector.tables.next_syllable(&chunk.characters[PAD], &end, chunk.length)
        if syllable == ABSENT:
            return
        for at in range(at + 1, end):
            if chunk.cuts[at] != MAY_CUT:
                return
        run.syllables[run.length] = syllable
        run.length += 1
        run.bounds[run.length] = at = end


cdef int stop_at_anchor(Spans spans, Run* run) noexcept nogil:
    """Shortens the run to what precedes its first anchor, and returns where the next run may start.

    An anchor is a known word of the narrow lattice. Like a run that is one known word, it is left alone.
    """
    cdef int first, number, end = 0
    cdef const Span* span
    for first in range(run.length - ANCHOR_SYLLABLES + 1):
        number = spans.starting_at[run.bounds[first]]
        while number != NO_SPAN:
            span = &spans.spans[number]
            if span.is_narrow and span.word != UNKNOWN and span.end >= run.bounds[first + ANCHOR_SYLLABLES]:
                end = max(end, span.end)
            number = span.sibling
        if end:
            run.length = first
            return end
    return run.bounds[run.length]


cdef int add_candidates(Projector projector, Chunk chunk, const Run* run, Spans spans) except -1 nogil:
    """Adds the run's candidates that lie on a path between narrow-lattice boundaries, once for each English word."""
    cdef bint[LONGEST_RUN + 1] is_reached, leads_on
    cdef int first, last, start, end
    cdef Piece* piece
    cdef Span* span
    for first in reversed(range(run.length + 1)):
        is_reached[first] = leads_on[first] = is_narrow_cut(chunk, spans, run.bounds[first])
        for last in range(first + 1, reach(run, first) + 1):
            if leads_on[last] and piece_of(projector.cache, run, first, last).is_candidate:
                leads_on[first] = True
    for first in range(run.length):
        for last in range(first + 1, reach(run, first) + 1):
            piece = piece_of(projector.cache, run, first, last)
            if piece.is_candidate and is_reached[first] and leads_on[last]:
                is_reached[last], start, end = True, run.bounds[first], run.bounds[last]
                add_span(spans, start, end, word_at(chunk, start, end), True)
                span = &spans.spans[find_span(spans, start, end)]
                span.is_narrow, span.copies = True, max(piece.english_count, 1)
    return 0


cdef inline bint is_narrow_cut(Chunk chunk, Spans spans, int position) noexcept nogil:
    if position == chunk.length:
        return True
    cdef int span = spans.starting_at[position]
    while span != NO_SPAN and not spans.spans[span].is_narrow:
        span = spans.spans[span].sibling
    return span != NO_SPAN


cdef int score_run(Projector projector, Lattice lattice, const Run* run, int number) except -1 nogil:
    """Scores the edges inside the run, from this one on. Returns the first edge after it."""
    cdef int syllable, feature, copy = 0, best = 0, first_note = projector.note_count, end = run.bounds[run.length]
    cdef double nats
    cdef Note* note
    memset(&projector.syllable_at[run.bounds[0]], -1, end - run.bounds[0])
    for syllable in range(run.length + 1):
        projector.syllable_at[run.bounds[syllable]] = syllable
    while number < lattice.size and lattice.edges[number].start < end:
        copy = copy + 1 if number and same_word(lattice, number - 1, number) else 0
        if number == 0 or not same_span(lattice, number - 1, number):
            best = best_of_span(lattice, number)
        if lattice.edges[number].end <= end:
            if projector.note_count == projector.notes.shape[0]:
                with gil:
                    projector.notes = grown(projector.notes, projector.note_count + 1)
            note, nats = &projector.notes[projector.note_count], 0
            projector.note_count += 1
            note.edge = number
            describe(projector, run, &lattice.edges[number], copy, note)
            note.features[RERANKER_SCORE] = best / (NATS * projector.nat)
            for feature in range(WORD_FEATURES):
                nats += projector.weights[note.first_weight + feature] * note.features[feature]
            note.added = as_score(projector, nats)
            if note.source_word != ABSENT or note.english_word != ABSENT:
                link(projector, lattice, first_note, note)
        number += 1
    add_scores(projector, lattice, run, first_note)
    return number


cdef void add_scores(Projector projector, Lattice lattice, const Run* run, int first_note) noexcept nogil:
    """Adds the features' scores so that they rank a run's divisions, but do not affect words that cross its ends.

    Each position gets an offset that restores the best score of reaching it. Along a path, the offsets cancel.
    """
    cdef int number, position
    cdef Edge* edge
    # For each position, the best score without the features and with them.
    cdef int64_t* start
    cdef int64_t* end
    for position in range(run.bounds[0], run.bounds[run.length] + 1):
        projector.best_scores[position, 0] = projector.best_scores[position, 1] = INT64_MIN
    for number in range(first_note, projector.note_count):
        edge = &lattice.edges[projector.notes[number].edge]
        start, end = &projector.best_scores[edge.start, 0], &projector.best_scores[edge.end, 0]
        if start[0] == INT64_MIN:
            start[0] = start[1] = 0
        end[0] = max(end[0], start[0] + edge.score)
        edge.score += projector.notes[number].added
        end[1] = max(end[1], start[1] + edge.score)
    for number in range(first_note, projector.note_count):
        edge = &lattice.edges[projector.notes[number].edge]
        start, end = &projector.best_scores[edge.start, 0], &projector.best_scores[edge.end, 0]
        edge.score += (end[0] - end[1]) - (start[0] - start[1])


cdef inline int best_of_span(Lattice lattice, int first) noexcept nogil:
    """Returns the best score among a span's edges. As a feature that all its tags share, it leaves their order."""
    cdef int number = first + 1, best = lattice.edges[first].score
    while number < lattice.size and same_span(lattice, first, number):
        best = max(best, lattice.edges[number].score)
        number += 1
    return best


cdef void describe(Projector projector, const Run* run, const Edge* edge, int copy, Note* note) noexcept nogil:
    cdef int first = projector.syllable_at[edge.start], last = projector.syllable_at[edge.end], gain
    cdef double cost_unit = NATS * STEPS_A_NAT
    memset(note.features, 0, sizeof(note.features))
    note.first_weight = WORD_FEATURES * (edge.word != UNKNOWN)
    note.source_word = note.english_word = ABSENT
    note.features[WORD] = 1
    note.features[CHARACTERS] = (edge.end - edge.start) / 4.0
    note.features[WHOLE_RUN] = first == 0 and last == run.length
    if first < 0 or last < 0 or last - first > LONGEST_WORD:
        note.features[BROKEN] = 1 + note.features[CHARACTERS]
        return
    cdef const Piece* piece = piece_of(projector.cache, run, first, last)
    note.features[ONE_SYLLABLE] = last - first == 1
    note.features[TWO_SYLLABLES] = last - first == 2
    note.features[THREE_SYLLABLES] = last - first == 3
    note.features[ENDS_RUN] = last == run.length
    if note.features[WHOLE_RUN]:
        note.features[TWO_KNOWN_WORDS] = piece.halves != NO_HALVES
        note.features[CLOSED_COMPOUND] = piece.halves == ENGLISH_HALVES
    note.source_word = piece.source_word
    note.features[IN_SOURCE] = piece.source_word != ABSENT
    note.features[SOURCE_UNIGRAM] = unigram_level(projector.tables.source, piece.source_word) / <double>TOP_LEVEL
    note.features[SPELLING_COST] = piece.spelling_cost / cost_unit
    if copy < piece.english_count:
        note.english_word = english_word(projector.tables, piece, copy)
        gain = piece.spelling_cost - piece.channel_costs[copy] - projector.tables.word_costs[note.english_word]
        note.features[HAS_ENGLISH] = 1
        note.features[ENGLISH_UNIGRAM] = unigram_level(projector.tables.english, note.english_word) / <double>TOP_LEVEL
        note.features[CHANNEL_COST] = piece.channel_costs[copy] / cost_unit
        note.features[CHANNEL_RATE] = 4 * note.features[CHANNEL_COST] / (last - first)
        note.features[ENGLISH_LENGTH] = note.features[CHARACTERS]
        note.features[ENGLISH_GAIN] = max(gain, 0) / cost_unit
        note.features[FIRST_GAIN] = min(max(gain, 0) / cost_unit, FIRST_NATS / NATS)
        note.features[ENGLISH_LOSS] = max(-gain, 0) / cost_unit


cdef int link(Projector projector, Lattice lattice, int first_note, const Note* after) except -1 nogil:
    """Scores the bigrams that end with this edge."""
    cdef int number, start = lattice.edges[after.edge].start
    cdef double source, english
    cdef const Note* before
    for number in range(first_note, projector.note_count):
        before = &projector.notes[number]
        if lattice.edges[before.edge].end != start:
            continue
        source = projector.tables.source.bigram_level(before.source_word, after.source_word) / <double>TOP_LEVEL
        english = projector.tables.english.bigram_level(before.english_word, after.english_word) / <double>TOP_LEVEL
        if source or english:
            if projector.bigram_count == projector.bigrams.shape[0]:
                with gil:
                    projector.bigrams = grown(projector.bigrams, projector.bigram_count + 1)
            projector.bigrams[projector.bigram_count] = Bigram(before.edge, after.edge, source, english)
            projector.bigram_count += 1
            lattice.add_link(before.edge, after.edge, as_score(
                projector, projector.weights[SOURCE_BIGRAM] * source + projector.weights[ENGLISH_BIGRAM] * english
            ))
    return 0


cdef inline int as_score(Projector projector, double nats) noexcept nogil:
    return lrint(max(-HIGHEST_SCORE, min(nats * projector.nat, HIGHEST_SCORE)))
