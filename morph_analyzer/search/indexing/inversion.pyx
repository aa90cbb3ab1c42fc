"""Turns a text into postings: for its words, their lemmas, readings and spellings, its units, and its length."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY, frexp, ldexp, rint
from libc.stdint cimport int64_t, uint8_t

from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.text.folding cimport ALPHABET, DIGIT, FREE, HIRAGANA, KANJI, KATAKANA, FoldedText
from morph_analyzer.search.postings.posting_values cimport MOST_OCCURRENCE_BYTES, Occurrence, cost_of, write_occurrence
from morph_analyzer.search.postings.units cimport Units
from morph_analyzer.worker cimport Word, Worker

import numpy as np

from morph_analyzer.search.postings import terms
from morph_analyzer.text.numerals import find_numbers

# The model has seen little but kana and kanji. Beside any other character a boundary is at least this likely;
cdef double LEAST_FOREIGN_BOUNDARY = 0.1
# and this likely inside a run of Hangul, or a character that is written with several, as some emoji are.
cdef double LEAST_BONDED_BOUNDARY = 0.02
# Inside a number or a name with signs it is at most this likely: 5 in 1.5 or 2万5千, 一月 in 十一月, C in C++.
cdef double MOST_BOUND_BOUNDARY = 0.004
# A numeral whose start is less likely may be the end of another word, as in 統一三十年.
cdef double SURE_NUMBER_START = 0.5

cdef int WEIGHT_BITS = 10
# The weight of a lemma, reading or spelling. Our queries use its occurrences instead, and so small a weight keeps it
# out of Whoosh's lists of frequent and distinctive terms.
cdef double KEY_WEIGHT = 2.0 ** -10

cdef bytes BORROWED = terms.BORROWED
cdef dict UNIT_TERMS = {}
cdef Py_ssize_t MOST_UNIT_TERMS = 50_000


@cython.final
@cython.freelist(64)
cdef class Posting:
    cdef uint8_t* value
    cdef Py_ssize_t size, capacity
    cdef int64_t last_place
    cdef double weight

    def __dealloc__(self):
        PyMem_Free(self.value)

    cdef int add(self, Occurrence occurrence, double weight) except -1:
        cdef void* value
        if self.size + MOST_OCCURRENCE_BYTES > self.capacity:
            value = PyMem_Realloc(self.value, 2 * self.capacity + 32)
            if value == NULL:
                raise MemoryError
            self.value, self.capacity = <uint8_t*>value, 2 * self.capacity + 32
        self.size = write_occurrence(self.value + self.size, occurrence, self.last_place) - self.value
        self.last_place = occurrence.place
        self.weight += weight
        return 0

    cdef bytes stored_value(self):
        return self.value[:self.size] if self.size else BORROWED


cdef inline double stored_weight(double weight) noexcept:
    """Rounds a weight to ten bits. The noise in its last digits would take a fifth of the index."""
    cdef int exponent
    cdef double fraction = frexp(weight, &exponent)
    return ldexp(rint(ldexp(fraction, WEIGHT_BITS)), exponent - WEIGHT_BITS) if weight else KEY_WEIGHT


cdef inline bint is_japanese(uint8_t script) noexcept:
    return script == KANJI or script == HIRAGANA or script == KATAKANA


cdef inline bint is_kanji_digit(Py_UCS4 character) noexcept:
    return character in "一二三四五六七八九"


cdef inline bint is_place(Py_UCS4 character) noexcept:
    return character in "十百千"


cdef inline bint is_numeral(Py_UCS4 character) noexcept:
    return character in "0123456789" or is_kanji_digit(character) or is_place(character)


cdef inline bint joins_groups(Py_UCS4 before, Py_UCS4 place, Py_UCS4 after) noexcept:
    return place in "千万億兆" and is_numeral(before) and is_numeral(after)


@cython.final
cdef class Inversion:
    cdef Worker worker
    cdef FoldedText text
    cdef str folded
    cdef Units units
    # For each place between folded characters, the probability that a word starts there, and that one ends there.
    cdef double[::1] starts, ends
    cdef dict postings
    cdef double length

    def __init__(self, Worker worker not None, str text, double theta, floors, vocabulary):
        cdef double floor = floors.word
        self.worker, self.text, self.postings = worker, worker.text, {}
        worker.load(text)
        self.folded, self.units = str(self.text), Units(self.text)
        self.starts = np.zeros(self.text.length + 1)
        self.ends = np.zeros(self.text.length + 1)
        with nogil:
            self._analyse(theta, floor)
        if theta != INFINITY:
            self._allow_foreign_boundaries()
        self._add_words(vocabulary, floors.unknown, theta != INFINITY)
        self._bind()
        self._add_numbers()
        self._add_units()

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

    cdef void _allow_foreign_boundaries(self) noexcept:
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

    cdef int _add_words(self, vocabulary, double unknown_floor, bint with_parts) except -1:
        cdef const uint8_t[::1] stopped_tags = vocabulary.stopped_tags
        cdef dict known = vocabulary.known
        cdef tuple word_terms, parts, narrowed
        cdef int borrowers, number, cut
        cdef double start_weight, end_weight
        cdef Word word
        for number in range(self.worker.word_count):
            word = self.worker.words[number]
            if stopped_tags[word.tag]:
                continue
            if word.entry != UNKNOWN or word.probability >= unknown_floor or self._needs_a_term(word.start, word.end):
                key = (self.text.slice(word.start, word.end), word.tag) if word.entry == UNKNOWN else word.entry
                (word_terms, borrowers), parts, narrowed = known.get(key) or vocabulary.learn(
                    key, word.entry, word.tag, self.text.slice(word.start, word.end)
                )
                if narrowed is not None and narrowed[0](self.folded, word.end):
                    word_terms, borrowers = narrowed[1]
                if not word_terms:
                    continue
                self._add_terms(word, word_terms, borrowers)
            else:
                parts = vocabulary.parts_of_unknown(word.tag, self.text.slice(word.start, word.end))
                if parts is None:
                    continue
            self.length += word.probability
            if with_parts:
                for cut, end_weight, start_weight in parts:
                    cut += word.start
                    self.ends[cut] = max(self.ends[cut], end_weight * word.probability)
                    self.starts[cut] = max(self.starts[cut], start_weight * word.probability)
        return 0

    cdef int _add_terms(self, Word word, tuple word_terms, int borrowers) except -1:
        cdef Occurrence occurrence = self._occurrence(word.start, word.end, word.probability, word.probability)
        cdef double weight = word.probability
        cdef Posting posting
        for term in word_terms:
            posting = self._posting(term)
            if borrowers & 1:
                posting.weight += weight
            else:
                posting.add(occurrence, weight)
            weight, borrowers = 0, borrowers >> 1
        return 0

    cdef bint _needs_a_term(self, int start, int end) noexcept:
        """Whether an unknown word needs a term however unlikely it is.

        Without one, a word in hiragana is not found by its other spellings, nor a part of a Latin word at all.
        """
        cdef uint8_t script = self.text.scripts[start]
        return script == self.text.scripts[end - 1] and (script == HIRAGANA or script == ALPHABET)

    cdef void _bind(self) noexcept:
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

    cdef inline void _weaken(self, int end, int start) noexcept:
        self.ends[end] = min(self.ends[end], MOST_BOUND_BOUNDARY)
        self.starts[start] = min(self.starts[start], MOST_BOUND_BOUNDARY)

    def starts_word(self, int at):
        return self.starts[at] >= SURE_NUMBER_START

    cdef int _add_numbers(self) except -1:
        cdef int start, end
        for start, end, digits in find_numbers(self.folded, self.starts_word):
            self._posting(terms.number(digits)).add(self._occurrence(start, end, self.starts[start], self.ends[end]), 0)
        return 0

    cdef int _add_units(self) except -1:
        cdef int unit, start, end
        if len(UNIT_TERMS) > MOST_UNIT_TERMS:
            UNIT_TERMS.clear()
        for unit in range(self.units.count):
            start, end = self.units.starts[unit], self.units.ends[unit]
            text = self.text.slice(start, end)
            term = UNIT_TERMS.get(text) or UNIT_TERMS.setdefault(text, terms.unit(text))
            self._posting(term).add(self._occurrence(start, end, self.starts[start], self.ends[end]), 1)
        return 0

    cdef inline Occurrence _occurrence(self, int start, int end, double starts, double ends) noexcept:
        cdef int first = self.units.positions[start], last = self.units.positions[end - 1]
        return Occurrence(first, last + 1 - first, 0, cost_of(starts), cost_of(ends), self.units.gaps[first])

    cdef inline Posting _posting(self, bytes term):
        posting = self.postings.get(term)
        if posting is None:
            posting = self.postings[term] = Posting.__new__(Posting)
        return <Posting>posting

    def rows(self, double boost):
        """Returns the postings. Whoosh adds up frequencies to get a field's length, so all but the length's are 0."""
        cdef Posting posting, length = Posting()
        if not self.postings:
            return []
        rows = [
            (term, 0, boost * stored_weight(posting.weight), posting.stored_value())
            for term, posting in self.postings.items()
        ]
        length.add(Occurrence(round(self.length * terms.LENGTH_SCALE), 1, 0, 0, 0, 0), 1)
        rows.append((terms.LENGTH, max(1, round(self.length)), boost, length.stored_value()))
        return rows


def invert(engine, str text, double theta, floors, vocabulary, double boost=1):
    """The (term, frequency, weight, value) of each posting, as Whoosh's writer takes them."""
    with engine.worker() as worker:
        return Inversion(worker, text, theta, floors, vocabulary).rows(boost)
