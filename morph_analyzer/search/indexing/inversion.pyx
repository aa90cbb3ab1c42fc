"""Turns a text into postings: for its words, their lemmas, readings and spellings, its units, and its length."""

cimport cython
from libc.math cimport INFINITY, rint
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.search.indexing.word_table cimport (
    NO_TEST, Cut, Number, WordTable, WordTerms, cuts_of, is_borrowed, number_in, terms_of
)
from morph_analyzer.search.postings.byte_buffer cimport Buffer, room_for
from morph_analyzer.search.postings.packed cimport Packer
from morph_analyzer.search.postings.posting_values cimport Occurrence, cost_of
from morph_analyzer.search.postings.units cimport Units
from morph_analyzer.text.folding cimport ALPHABET, DIGIT, FREE, HIRAGANA, KANJI, KATAKANA, FoldedText
from morph_analyzer.worker cimport Word, Worker

from morph_analyzer.search.indexing.stems import FOLLOWING_TESTS
from morph_analyzer.search.postings import terms
from morph_analyzer.text.numerals import NUMBER_CHARACTERS

# The model has seen little but kana and kanji. Beside any other character a boundary is at least this likely;
cdef double LEAST_FOREIGN_BOUNDARY = 0.1
# and this likely inside a run of Hangul, or a character that is written with several, as some emoji are.
cdef double LEAST_BONDED_BOUNDARY = 0.02
# Inside a number or a name with signs it is at most this likely: 5 in 1.5 or 2万5千, 一月 in 十一月, C in C++.
cdef double MOST_BOUND_BOUNDARY = 0.004
# A numeral whose start is less likely may be the end of another word, as in 統一三十年.
cdef double SURE_NUMBER_START = 0.5

cdef int WORDS_AHEAD = 4
cdef int LENGTH_SCALE = terms.LENGTH_SCALE
# A table is begun afresh at this size, so that memory does not grow with the collection.
cdef Py_ssize_t MOST_TABLE_BYTES = 128 << 20

cdef uint8_t[0x10000] MAY_BE_IN_NUMBER
for _character in NUMBER_CHARACTERS:
    MAY_BE_IN_NUMBER[ord(_character)] = True


cdef inline bint may_be_in_number(uint32_t character) noexcept nogil:
    return character < 0x10000 and MAY_BE_IN_NUMBER[character]


cdef inline bint is_japanese(uint8_t script) noexcept nogil:
    return script == KANJI or script == HIRAGANA or script == KATAKANA


cdef inline bint is_kanji_digit(Py_UCS4 character) noexcept nogil:
    return character in "一二三四五六七八九"


cdef inline bint is_place(Py_UCS4 character) noexcept nogil:
    return character in "十百千"


cdef inline bint is_numeral(Py_UCS4 character) noexcept nogil:
    return character in "0123456789" or is_kanji_digit(character) or is_place(character)


cdef inline bint joins_groups(Py_UCS4 before, Py_UCS4 place, Py_UCS4 after) noexcept nogil:
    return place in "千万億兆" and is_numeral(before) and is_numeral(after)


@cython.final
cdef class Inverter:
    """Keeps the terms of the words that it has met, and its scratch memory. One thread uses it at a time."""

    cdef object engine, vocabulary
    cdef double theta, word_floor, unknown_floor
    cdef const uint8_t[::1] stopped_tags
    cdef WordTable table
    cdef Packer packer

    cdef Worker worker
    cdef FoldedText text
    cdef str folded
    cdef Units units
    # For each place between folded characters, the probability that a word starts there, and that one ends there.
    cdef double* starts
    cdef double* ends
    cdef Buffer boundaries
    cdef double length

    def __init__(self, engine, double theta, floors, vocabulary):
        self.engine, self.vocabulary, self.stopped_tags = engine, vocabulary, vocabulary.stopped_tags
        self.theta, self.word_floor, self.unknown_floor = theta, floors.word, floors.unknown

    def __dealloc__(self):
        free(self.boundaries.data)

    def invert(self, str text, double boost=1):
        """Returns the text's `PackedPostings`. It takes the GIL only to learn a word, or to test an ambiguous verb."""
        if self.table is None or self.table.nbytes > MOST_TABLE_BYTES:
            self.table = WordTable(self.vocabulary, len(self.engine.model.lexicon.table))
            self.packer = Packer(self.table.terms)
        self.worker = self.engine.borrow()
        self.worker.load(text)
        self.text, self.folded, self.length = self.worker.text, None, 0
        self._cut_units()
        with nogil:
            self.packer.clear()
            self._clear_boundaries()
            self._analyse(self.theta, self.word_floor)
            if self.theta != INFINITY:
                self._allow_foreign_boundaries()
            self._add_words()
            self._bind()
            self._add_numbers()
            self._add_units()
            self._add_length()
        self.engine.give_back(self.worker)
        self.worker = self.text = self.folded = None
        return self.packer.pack(max(1, <long long>rint(self.length)), boost)

    cdef int _cut_units(self) except -1:
        if self.units is None or self.units.positions.shape[0] < self.text.length:
            self.units = Units(self.text)
        else:
            self.units.text = self.text
            self.units.cut()
        return 0

    cdef int _clear_boundaries(self) except -1 nogil:
        cdef Py_ssize_t places = self.text.length + 1
        self.starts = <double*>room_for(&self.boundaries, 2 * places * sizeof(double))
        self.ends = self.starts + places
        memset(self.starts, 0, 2 * places * sizeof(double))
        return 0

    cdef int _analyse(self, double theta, double floor) except -1 nogil:
        """Finds the words whose probability reaches `floor`, and adds up every edge into the boundary probabilities."""
        cdef int number, offset
        cdef double probability
        if theta == INFINITY:
            self.worker.find_best_path(False)
            for number in range(self.worker.word_count):
                self.starts[self.worker.words[number].start] = self.ends[self.worker.words[number].end] = 1
            return 0
        while self.worker.next_chunk():
            self.worker.build_lattice(True)
            self.worker.marginals.compute(self.worker.lattice, self.worker.weights, theta * self.worker.calibration)
            self.worker._add_likely_words(floor, False, False)
            offset = self.worker.chunk.offset
            for number in range(self.worker.lattice.size):
                probability = self.worker.marginals.probabilities[number]
                self.starts[offset + self.worker.lattice.edges[number].start] += probability
                self.ends[offset + self.worker.lattice.edges[number].end] += probability
        return 0

    cdef void _allow_foreign_boundaries(self) noexcept nogil:
        cdef int at
        cdef double least
        for at in range(1, self.text.length):
            if not (is_japanese(self.text.scripts[at - 1]) and is_japanese(self.text.scripts[at])):
                least = LEAST_FOREIGN_BOUNDARY if self.text.bonds[at] == FREE else LEAST_BONDED_BOUNDARY
            elif self.text.bonds[at] != FREE:
                least = LEAST_BONDED_BOUNDARY
            else:
                continue
            self.starts[at], self.ends[at] = max(self.starts[at], least), max(self.ends[at], least)

    cdef int _add_words(self) except -1 nogil:
        cdef int number
        cdef bint is_likely
        cdef const Word* word
        cdef const WordTerms* found
        for number in range(self.worker.word_count):
            word = &self.worker.words[number]
            if number + 2 * WORDS_AHEAD < self.worker.word_count:
                self.table.expect(word + WORDS_AHEAD, word + 2 * WORDS_AHEAD)
            if self.stopped_tags[word.tag]:
                continue
            is_likely = word.entry != UNKNOWN or word.probability >= self.unknown_floor
            found = self.table.word(self.text, word, is_likely or self._needs_a_term(word.start, word.end))
            if found.is_indexed:
                self.length += word.probability
                self._add_terms(word, found)
                if self.theta != INFINITY:
                    self._add_cuts(word, found)
        return 0

    cdef inline int _add_terms(self, const Word* word, const WordTerms* found) except -1 nogil:
        cdef const int32_t* listed = terms_of(found)
        cdef int number, count = found.term_count
        cdef double weight = word.probability
        cdef Occurrence occurrence = self._occurrence(word.start, word.end, weight, weight)
        if found.test != NO_TEST and self._passes(found.test, word.end):
            listed, count = listed + count, found.narrowed_count
        for number in range(count):
            self.packer.add(number_in(listed[number]), NULL if is_borrowed(listed[number]) else &occurrence, weight)
            weight = 0
        return 0

    cdef int _passes(self, int test, int end) except -1 with gil:
        if self.folded is None:
            self.folded = str(self.text)
        return bool(FOLLOWING_TESTS[test](self.folded, end))

    cdef inline void _add_cuts(self, const Word* word, const WordTerms* found) noexcept nogil:
        cdef const Cut* cuts = cuts_of(found)
        cdef int number, at
        for number in range(found.cut_count):
            at = word.start + cuts[number].offset
            self.ends[at] = max(self.ends[at], cuts[number].end_weight * word.probability)
            self.starts[at] = max(self.starts[at], cuts[number].start_weight * word.probability)

    cdef bint _needs_a_term(self, int start, int end) noexcept nogil:
        """Whether an unknown word needs a term however unlikely it is.

        Without one, a word in hiragana is not found by its other spellings, nor a part of a Latin word at all.
        """
        cdef uint8_t script = self.text.scripts[start]
        return script == self.text.scripts[end - 1] and (script == HIRAGANA or script == ALPHABET)

    cdef void _bind(self) noexcept nogil:
        """Makes boundaries unlikely inside numbers such as 1.5 and 二十五, and names such as C++."""
        cdef int at
        cdef Py_UCS4 character, before, after
        for at in range(1, self.text.length):
            before, character = self.text.characters[at - 1], self.text.characters[at]
            after = self.text.characters[at + 1] if at + 1 < self.text.length else 0
            if character in ".," and self.text.scripts[at - 1] == DIGIT == self.text.scripts[at + 1]:
                self._weaken(at, at + 1)
            elif (is_place(before) and is_kanji_digit(character)) or (is_kanji_digit(before) and is_place(character)):
                self._weaken(at, at)
            elif at > 1 and joins_groups(self.text.characters[at - 2], before, character):
                self._weaken(at, at)
            elif self.text.scripts[at - 1] == ALPHABET and (character == "#" or character == "+" == after):
                if self.text.scripts[at + 1] != ALPHABET:
                    self._weaken(at, at)

    cdef inline void _weaken(self, int end, int start) noexcept nogil:
        self.ends[end] = min(self.ends[end], MOST_BOUND_BOUNDARY)
        self.starts[start] = min(self.starts[start], MOST_BOUND_BOUNDARY)

    cdef int _add_numbers(self) except -1 nogil:
        """Looks up each run of characters that numbers are made of. A run of plain digits is its own unit."""
        cdef int start = 0, end
        cdef bint is_plain
        while start < self.text.length:
            end, is_plain = start, True
            while end < self.text.length and may_be_in_number(self.text.characters[end]):
                is_plain &= self.text.characters[end] < 0x80 and self.text.scripts[end] == DIGIT
                end += 1
            if not is_plain:
                self._add_run(start, self.table.numbers(self.text, start, end))
            start = end + 1
        return 0

    cdef int _add_run(self, int offset, const Number* number) except -1 nogil:
        cdef int start, end
        while number.end:
            start, end = offset + number.start, offset + number.end
            if not (number.is_shortened and self.starts[start - 1] >= SURE_NUMBER_START):
                self._add_span(number.term, start, end, 0)
            number += 1
        return 0

    cdef int _add_units(self) except -1 nogil:
        cdef int unit, start, end
        for unit in range(self.units.count):
            start, end = self.units.starts[unit], self.units.ends[unit]
            self._add_span(self.table.unit(self.text, start, end), start, end, 1)
        return 0

    cdef int _add_length(self) except -1 nogil:
        cdef Occurrence length = Occurrence(<long long>rint(self.length * LENGTH_SCALE), 1, 0, 0, 0, 0)
        return self.packer.add(self.table.length_term, &length, 1) if self.units.count else 0

    cdef inline int _add_span(self, int term, int start, int end, double weight) except -1 nogil:
        cdef Occurrence occurrence = self._occurrence(start, end, self.starts[start], self.ends[end])
        return self.packer.add(term, &occurrence, weight)

    cdef inline Occurrence _occurrence(self, int start, int end, double starts, double ends) noexcept nogil:
        cdef int first = self.units.positions[start], last = self.units.positions[end - 1]
        return Occurrence(first, last + 1 - first, 0, cost_of(starts), cost_of(ends), self.units.gaps[first])
