"""Back-transliterates every substring (piece) of a run of loanword syllables, and caches the result by run."""

cimport cython
from libc.stdint cimport uint32_t

from morph_analyzer.features.chunk cimport PAD, word_at
from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.lexicon.trie cimport ABSENT, DEAD_END, ROOT, Trie, code_of, step, value_at
from morph_analyzer.text.chunks cimport MAX_CHUNK
from morph_analyzer.models.transliteration.ngrams cimport BOUNDARY, STEPS_A_NAT, word_start
from morph_analyzer.transliteration.stretches cimport is_in_long_stretch

import numpy as np

PIECE = np.dtype([
    ("source_word", "i4"), ("english", "i4", ENGLISH_WORDS), ("channel_costs", "i2", ENGLISH_WORDS),
    ("spelling_cost", "i2"), ("last_syllable", "i2"), ("english_count", "u1"), ("is_candidate", "u1"),
    ("halves", "u1"),
], align=True)


# One step of the spelling model over a syllable.
cdef struct Step:
    int before  # the state
    int after
    int cost
    int ending_cost  # of the word's ending after the syllable


cdef enum:
    NO_STATE = -1
    PIECES_A_SLOT = 4
    HIGHEST_COST = 32767

# Chosen on the dev compounds, against the time that they take.
cdef enum:
    STACK_WIDTH = 12
    STACK_MARGIN = 8  # in nats
    ENGLISH_MARGIN = 6 * STEPS_A_NAT
    KNOWN_WORD_COST = 12 * STEPS_A_NAT
    CANDIDATE_MARGIN = 6 * STEPS_A_NAT

# For long stretches. Chosen on raw text's katakana words, joined into one line.
cdef enum:
    HASTY_STACK_WIDTH = 3
    HASTY_STACK_MARGIN = 4  # in nats
    HASTY_START_MARGIN = STEPS_A_NAT


@cython.final
cdef class RunCache:
    def __init__(self, Tables tables not None, int capacity=1 << 17):
        """`capacity` is in pieces, of which a run has about thirty."""
        self.tables = tables
        self.decoder = StackDecoder(tables, STACK_WIDTH, STACK_MARGIN)
        self.pieces = np.empty(capacity + MAX_CHUNK * LONGEST_WORD, PIECE)
        self.slots = np.zeros((capacity // PIECES_A_SLOT, 2), np.int32)

    cdef void make_room(self) noexcept nogil:
        """Empties the cache unless it has room for all the runs that one chunk can hold."""
        if self.size + MAX_CHUNK * LONGEST_WORD > self.pieces.shape[0]:
            self.slots[:, :] = 0
            self.size = 0

    cdef void look_up(self, Chunk chunk, Run* run) noexcept nogil:
        """Points `run.first_piece` at the run's pieces, decoding them unless they are cached.

        In a long stretch the search is hasty: its beam is narrow, and it starts only where a word is likely to.
        """
        cdef bint is_hasty = is_in_long_stretch(chunk, run.bounds[0])
        # The sign keeps the results of the two searches apart.
        cdef int first, signed_length = -run.length if is_hasty else run.length
        cdef uint32_t slot = is_hasty
        for first in range(run.length):
            slot = (slot + run.syllables[first]) * 2654435761U
        slot = (slot >> 8) % self.slots.shape[0]
        run.first_piece = self.slots[slot, 0]
        if self.slots[slot, 1] == signed_length and has_its_syllables(self, run):
            return
        run.first_piece = self.size
        self.size += run.length * reach(run, 0)
        self.slots[slot, 0], self.slots[slot, 1] = run.first_piece, signed_length
        describe_pieces(self, chunk, run)
        self.decoder.width = HASTY_STACK_WIDTH if is_hasty else STACK_WIDTH
        self.decoder.margin = (HASTY_STACK_MARGIN if is_hasty else STACK_MARGIN) * STEPS_A_NAT
        if is_hasty:
            choose_candidates(self, chunk, run, HASTY_START_MARGIN)
        for first in range(run.length):
            if not is_hasty or starts_a_candidate(self, run, first):
                decode_pieces(self, run, first)
        if run.length <= LONGEST_WORD:
            piece_of(self, run, 0, run.length).halves = find_halves(self, chunk, run)
        choose_candidates(self, chunk, run, CANDIDATE_MARGIN)
        drop_idle_english(self, run)


cdef inline bint has_its_syllables(RunCache cache, const Run* run) noexcept nogil:
    cdef int first
    for first in range(run.length):
        if piece_of(cache, run, first, first + 1).last_syllable != run.syllables[first]:
            return False
    return True


cdef void describe_pieces(RunCache cache, Chunk chunk, const Run* run) noexcept nogil:
    """Finds each piece's source word and spelling cost.

    The spelling model soon forgets where a piece began, so most of its steps repeat those of the piece before.
    """
    cdef Step[LONGEST_RUN] steps
    cdef Step* taken
    cdef int first, last, node, state, spelt
    cdef Piece* piece
    for first in range(run.length):
        steps[first].before = NO_STATE
    for first in range(run.length):
        node, state, spelt = ROOT, word_start(cache.tables.spelling), 0
        for last in range(first + 1, reach(run, first) + 1):
            piece, taken = piece_of(cache, run, first, last), &steps[last - 1]
            piece.last_syllable, piece.english_count = run.syllables[last - 1], 0
            if node != DEAD_END:
                node = follow(cache.tables.source.words, node, chunk, run.bounds[last - 1], run.bounds[last])
            piece.source_word = value_at(cache.tables.source.words, node)
            if taken.before != state:
                taken.before = state
                taken.cost = cache.tables.spelling.step(&state, piece.last_syllable)
                taken.after = state
                taken.ending_cost = cache.tables.spelling.step(&state, BOUNDARY)
            state, spelt = taken.after, spelt + taken.cost
            piece.spelling_cost = min(spelt + taken.ending_cost, <int>HIGHEST_COST)


cdef inline int follow(Trie trie, int node, Chunk chunk, int start, int end) noexcept nogil:
    cdef int at
    for at in range(start, end):
        node = step(trie, node, code_of(trie, chunk.characters[PAD + at]))
    return node


cdef void decode_pieces(RunCache cache, const Run* run, int first) noexcept nogil:
    """Finds the English words of each piece that starts at syllable `first`."""
    cdef int last, state = word_start(cache.tables.spelling), spelt = 0
    cache.decoder.restart()
    for last in range(first + 1, reach(run, first) + 1):
        spelt += cache.tables.spelling.step(&state, run.syllables[last - 1])
        # English that explains the syllables much worse than their own model does is no evidence of a word.
        if not cache.decoder.read(run.syllables[last - 1], spelt + ENGLISH_MARGIN):
            return
        take_english(cache, piece_of(cache, run, first, last))


cdef inline bint starts_a_candidate(RunCache cache, const Run* run, int first) noexcept nogil:
    cdef int last
    for last in range(first + 1, reach(run, first) + 1):
        if piece_of(cache, run, first, last).is_candidate:
            return True
    return False


cdef inline int english_cost(RunCache cache, const Piece* piece, int rank) noexcept nogil:
    return piece.channel_costs[rank] + cache.tables.word_costs[english_word(cache.tables, piece, rank)]


cdef void take_english(RunCache cache, Piece* piece) noexcept nogil:
    """Keeps the likeliest words of the decoder's last stack."""
    cdef int place, node, word, channel, cost, rank
    for place in range(cache.decoder.size):
        node, word = cache.decoder.stacks[cache.decoder.depth, place].node, cache.decoder.word_of(place)
        if word == ABSENT or has_english(piece, node):
            continue
        channel = min(cache.decoder.final_cost(place) - cache.tables.letter_costs[word], <int>HIGHEST_COST)
        cost, rank = channel + cache.tables.word_costs[word], piece.english_count
        if cost > piece.spelling_cost + ENGLISH_MARGIN:
            continue
        while rank and english_cost(cache, piece, rank - 1) > cost:
            if rank < ENGLISH_WORDS:
                piece.english[rank], piece.channel_costs[rank] = piece.english[rank - 1], piece.channel_costs[rank - 1]
            rank -= 1
        if rank < ENGLISH_WORDS:
            piece.english[rank], piece.channel_costs[rank] = node, channel
            piece.english_count = min(piece.english_count + 1, <int>ENGLISH_WORDS)


cdef inline bint has_english(const Piece* piece, int node) noexcept nogil:
    cdef int rank
    for rank in range(piece.english_count):
        if piece.english[rank] == node:
            return True
    return False


cdef int find_halves(RunCache cache, Chunk chunk, const Run* run) noexcept nogil:
    cdef int cut, rank, other, found = NO_HALVES, start = run.bounds[0], end = run.bounds[run.length]
    cdef Piece* whole = piece_of(cache, run, 0, run.length)
    cdef Piece* second
    for cut in range(1, run.length):
        if min(run.bounds[cut] - start, end - run.bounds[cut]) < 2:
            continue
        if word_at(chunk, start, run.bounds[cut]) == UNKNOWN or word_at(chunk, run.bounds[cut], end) == UNKNOWN:
            continue
        found, second = KNOWN_HALVES, piece_of(cache, run, cut, run.length)
        for rank in range(whole.english_count):
            for other in range(second.english_count):
                if has_english(
                    piece_of(cache, run, 0, cut),
                    without_ending(cache.tables.english.words, whole.english[rank], second.english[other]),
                ):
                    return ENGLISH_HALVES
    return found


cdef int without_ending(Trie trie, int node, int ending) noexcept nogil:
    """Returns the trie node of a word with the suffix `ending` removed, or DEAD_END if it lacks that suffix."""
    while ending != ROOT:
        if node == ROOT or last_code(trie, node) != last_code(trie, ending):
            return DEAD_END
        node, ending = trie.nodes[node].parent, trie.nodes[ending].parent
    return node


cdef inline int last_code(Trie trie, int node) noexcept nogil:
    return node - trie.nodes[trie.nodes[node].parent].base


cdef void choose_candidates(RunCache cache, Chunk chunk, const Run* run, int margin) noexcept nogil:
    """Marks the pieces on near-best divisions. A piece costs the least of its spelling, English and lexicon costs."""
    cdef int[LONGEST_RUN][LONGEST_WORD] costs
    cdef int[LONGEST_RUN + 1] before, after
    cdef int first, last, cost, match, last_match
    cdef Piece* piece
    before[0] = after[run.length] = 0
    for first in reversed(range(run.length)):
        after[first] = before[first + 1] = LONGEST_RUN * HIGHEST_COST
        match, last_match = chunk.first_match[run.bounds[first]], chunk.first_match[run.bounds[first] + 1]
        for last in range(first + 1, reach(run, first) + 1):
            piece = piece_of(cache, run, first, last)
            cost = piece.spelling_cost
            if piece.english_count:
                cost = min(cost, english_cost(cache, piece, 0))
            while match < last_match and chunk.matches[match].end < run.bounds[last]:
                match += 1
            if match < last_match and chunk.matches[match].end == run.bounds[last]:
                cost = min(cost, <int>KNOWN_WORD_COST)
            costs[first][last - first - 1] = cost
            after[first] = min(after[first], cost + after[last])
    for first in range(run.length):
        for last in range(first + 1, reach(run, first) + 1):
            cost = before[first] + costs[first][last - first - 1]
            before[last] = min(before[last], cost)
            piece_of(cache, run, first, last).is_candidate = cost + after[last] <= after[0] + margin


cdef void drop_idle_english(RunCache cache, const Run* run) noexcept nogil:
    """Drops a piece's second and third English words unless they are in a bigram, the only way that they could win."""
    cdef int first, last, rank, kept
    cdef Piece* piece
    for first in range(run.length):
        for last in range(first + 1, reach(run, first) + 1):
            piece, kept = piece_of(cache, run, first, last), 1
            for rank in range(1, piece.english_count if piece.is_candidate else 1):
                if is_in_a_bigram(cache, run, first, last, english_word(cache.tables, piece, rank)):
                    piece.english[kept], piece.channel_costs[kept] = piece.english[rank], piece.channel_costs[rank]
                    kept += 1
            piece.english_count = min(piece.english_count, kept)


cdef bint is_in_a_bigram(RunCache cache, const Run* run, int first, int last, int word) noexcept nogil:
    cdef int other, rank
    cdef Piece* neighbour
    for other in range(max(first - LONGEST_WORD, 0), first):
        neighbour = piece_of(cache, run, other, first)
        for rank in range(neighbour.english_count * neighbour.is_candidate):
            if cache.tables.english.bigram_level(english_word(cache.tables, neighbour, rank), word):
                return True
    for other in range(last + 1, reach(run, last) + 1):
        neighbour = piece_of(cache, run, last, other)
        for rank in range(neighbour.english_count * neighbour.is_candidate):
            if cache.tables.english.bigram_level(word, english_word(cache.tables, neighbour, rank)):
                return True
    return False
