"""Puts the words of a user dictionary on the best path, and keeps the words inside them findable."""

cimport cython

from morph_analyzer.features.chunk cimport MUST_CUT, NEVER_CUT, PAD, word_at
from morph_analyzer.features.weights cimport BEGIN, LANES, SINGLE
from morph_analyzer.generators.rivals cimport may_be_accidental
from morph_analyzer.generators.spans cimport NO_SPAN, add_span
from morph_analyzer.lattice.lattice cimport Edge
from morph_analyzer.lattice.reranker cimport transition
from morph_analyzer.lexicon.lexicon cimport FIRST_USER_WORD, UNKNOWN
from morph_analyzer.lexicon.trie cimport ABSENT, DEAD_END, ROOT, code_of, step

# Bonuses in log odds at θ = 1: of a user word over its best rival, and of boundaries between and inside its parts.
cdef double WORD_LEAD = 4
cdef double WORD_LEAD_OVER_PARTS = 1.5
cdef double PART_CUT_LEAD = 30
cdef double INNER_CUT_LEAD = -8

# A word up to this long often arises by chance, from the pieces of other words.
cdef int SHORT_WORD = 2

cdef int NEVER_CHOSEN = -(1 << 30)


@cython.final
cdef class UserWords:
    def __init__(
        self, Trie trie not None, tags, analogues, Trie followers not None, needs, first_part, part_ends, has_full_stops
    ):
        self.trie = trie
        self.tags = tags
        self.analogues = analogues
        self.followers = followers
        self.needs = needs
        self.first_part = first_part
        self.part_ends = part_ends
        self.has_full_stops = has_full_stops

    cdef bint are_contested(self, Chunk chunk) noexcept nogil:
        """Whether a user word in the chunk may be there by accident, so that `claim` needs to know its rivals."""
        cdef int start, end, node
        for start in range(chunk.length):
            node = ROOT
            for end in range(start + 1, chunk.length + 1):
                node = step(self.trie, node, code_of(self.trie, chunk.characters[PAD + end - 1]))
                if node == DEAD_END:
                    break
                if self.trie.nodes[node].value != ABSENT and may_be_accidental(chunk, start, end):
                    return True
        return False

    cdef int claim(self, Chunk chunk, Rivals rivals, Spans spans) except -1 nogil:
        """Adds the leftmost-longest user words and forces boundaries around them. Returns how many it found."""
        cdef int start = 0, end, node, match, word, word_end, claimed = 0
        cdef bint is_short, is_form, end_is_sure
        while start < chunk.length:
            node, word, word_end = ROOT, ABSENT, start + 1
            for end in range(start + 1, chunk.length + 1):
                node = step(self.trie, node, code_of(self.trie, chunk.characters[PAD + end - 1]))
                if node == DEAD_END:
                    break
                match = self.trie.nodes[node].value
                if match == ABSENT or self.needs[match] and not self._is_followed(chunk, end, self.needs[match]):
                    continue
                # An ending vouches for where a form ends, but says nothing about where its stem starts.
                is_short, is_form = end - start <= SHORT_WORD, self.analogues[match] != UNKNOWN
                end_is_sure = self.needs[match] != 0 or is_form and not is_short
                if not rivals.is_accidental(chunk, start, end, is_short or is_form, end_is_sure):
                    word, word_end = match, end
            if word != ABSENT:
                add_span(spans, start, word_end, FIRST_USER_WORD - word, True)
                for end in range(start + 1, word_end):
                    chunk.cuts[end] = NEVER_CUT
                chunk.cuts[start] = chunk.cuts[word_end] = MUST_CUT
                claimed += 1
            start = word_end
        return claimed

    cdef bint _is_followed(self, Chunk chunk, int end, int need) noexcept nogil:
        cdef int at, node = ROOT
        for at in range(end, chunk.length):
            node = step(self.followers, node, code_of(self.followers, chunk.characters[PAD + at]))
            if node == DEAD_END:
                break
            if self.followers.nodes[node].value != ABSENT and self.followers.nodes[node].value >> need & 1:
                return True
        return False

    cdef void connect(self, Chunk chunk, Lattice lattice) noexcept nogil:
        """Makes each inflected form connect to its neighbours as its analogue does: ググっ leads to た, as 走っ does."""
        cdef int number, analogue
        cdef Edge* edge
        for number in range(lattice.size):
            edge = &lattice.edges[number]
            analogue = self.analogues[FIRST_USER_WORD - edge.entry] if edge.entry <= FIRST_USER_WORD else UNKNOWN
            if analogue != UNKNOWN:
                edge.left, edge.right = chunk.lexicon.entries[analogue].left, chunk.lexicon.entries[analogue].right

    cdef int add_parts(self, Chunk chunk, Spans spans, double nat) except -1 nogil:
        """Adds the parts of the user words, and favours their boundaries. `spans` must hold only user words yet."""
        cdef int start = 0, word, part, part_start, part_end, inside
        while start < chunk.length:
            if spans.starting_at[start] == NO_SPAN:
                start += 1
                continue
            word = FIRST_USER_WORD - spans.spans[spans.starting_at[start]].word
            part_start = start
            for part in range(self.first_part[word], self.first_part[word + 1]):
                part_end = start + self.part_ends[part]
                add_span(spans, part_start, part_end, word_at(chunk, part_start, part_end), False)
                if part_start > start:
                    favour_cut(chunk, part_start, <int>(PART_CUT_LEAD * nat))
                for inside in range(part_start + 1, part_end):
                    favour_cut(chunk, inside, <int>(INNER_CUT_LEAD * nat))
                part_start = part_end
            start = max(start + 1, part_start)
        return 0

    cdef int weigh(self, Chunk chunk, Lattice lattice, Viterbi viterbi, double nat) except -1 nogil:
        """Scores each of the user's words in a wide lattice a fixed step above the best path that avoids it.

        The reranker has never seen these words, so its own score could make them impossible, or their parts.
        """
        cdef int number, word, at = 0, rival
        cdef Edge* edge
        cdef Edge* before
        cdef Edge* taken
        cdef Edge* last = &lattice.boundary
        for number in range(lattice.size):
            if lattice.edges[number].entry <= FIRST_USER_WORD:
                lattice.edges[number].score = NEVER_CHOSEN
        viterbi.search(lattice, chunk.weights)

        for number in range(lattice.size):
            edge = &lattice.edges[number]
            if edge.entry > FIRST_USER_WORD:
                continue
            while lattice.edges[viterbi.path[at]].start < edge.start:
                last = &lattice.edges[viterbi.path[at]]
                at += 1
            before, rival = last, 0
            while at < viterbi.path_length and lattice.edges[viterbi.path[at]].end <= edge.end:
                taken = &lattice.edges[viterbi.path[at]]
                # A word of one character has no rival.
                rival += transition(lattice, chunk.weights, last, taken) + (0 if taken == edge else taken.score)
                last = taken
                at += 1
            taken = &lattice.edges[viterbi.path[at]] if at < viterbi.path_length else &lattice.boundary
            rival += transition(lattice, chunk.weights, last, taken)
            rival -= transition(lattice, chunk.weights, before, edge) + transition(lattice, chunk.weights, edge, taken)
            word = FIRST_USER_WORD - edge.entry
            edge.score = rival + <int>(
                nat * (WORD_LEAD_OVER_PARTS if self.first_part[word] < self.first_part[word + 1] else WORD_LEAD)
            )
            last = edge
        return 0


cdef void favour_cut(Chunk chunk, int position, int score) noexcept nogil:
    """Adds to the reranker's score of every word that starts at this position."""
    chunk.scores[(PAD + position) * LANES + BEGIN] += score
    chunk.scores[(PAD + position) * LANES + SINGLE] += score
