"""Chooses among a word's senses, by the dictionary's costs and by a linear model over the word's neighbours."""

cimport cython
from cpython.list cimport PyList_GET_ITEM
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.unicode cimport PyUnicode_AsEncodedString
from libc.limits cimport INT_MAX, LLONG_MIN

from morph_analyzer.prefetch cimport prefetch

from zlib import crc32

import numpy as np

from morph_analyzer.lexicon.details import FREE_CONNECTION, STEPS_A_NAT

cdef int FREE = FREE_CONNECTION
cdef int END_OF_SENTENCE = 0
# A homograph that the dictionary finds this much dearer than the cheapest is not scored, which saves most of the time.
cdef int MARGIN = 8 * STEPS_A_NAT

cdef enum:
    MOST_HOMOGRAPHS = 32


cdef uint32_t hash_of(str trait) except? 0:
    return crc32(PyUnicode_AsEncodedString(trait, "utf-8", "surrogatepass"))


cdef inline uint32_t mix(uint32_t state, uint32_t value) noexcept:
    state = (state ^ value) * 0x9E3779B1U
    return state ^ (state >> 15)


@cython.no_gc
cdef class Candidate:
    """One answer to a question about a word, with the strings by which features know it."""

    def __init__(self, traits):
        for number, trait in enumerate(traits[:CANDIDATE_TRAITS]):
            self.row.traits[number] = hash_of(trait)


@cython.final
@cython.no_gc
cdef class Option(Candidate):
    """A sense that a word may take. It is the word's own, or else that of the same surface under another tag.

    Options with the same `homograph` number differ only in conjugation. `cost` is above the word's likeliest sense's.
    """

    @property
    def details(self):
        return self.lemma, self.reading, self.standard

    @property
    def cost(self):
        return self.row.cost

    @property
    def is_own(self):
        return bool(self.row.is_own)


cdef Option new_option(sense, str normalized):
    """Returns a word's own option, with no traits yet."""
    cdef Option option = Option.__new__(Option)
    details, kind, form, option.row.cost, option.row.left, option.row.right = tuple(sense)
    option.lemma, option.reading, option.standard = tuple(details)
    option.attributes = {"normalized": normalized, "conjugation_type": kind, "conjugation_form": form}
    option.row.is_own = True
    return option


@cython.final
@cython.no_gc
cdef class PathWord:
    """A folded surface with a tag. Its options are in order of homograph, and its traits in the order of `Trait`."""

    def __dealloc__(self):
        PyMem_Free(self.rows)


cdef PathWord new_word(str surface, int tag, tuple pos, tuple options, bytes cues):
    """Returns a word with no traits yet."""
    cdef PathWord word = PathWord.__new__(PathWord)
    cdef int number
    word.surface, word.tag, word.pos, word.options, word.cues = surface, tag, pos, options, cues
    word.rows, word.option_count = <Row*>PyMem_Malloc(len(options) * sizeof(Row)), len(options)
    if word.rows == NULL:
        raise MemoryError
    for number in range(len(options)):
        word.rows[number] = (<Option>options[number]).row
    return word


@cython.final
cdef class LinearModel:
    """Scores a candidate at a place in a sentence, which is a list of PathWords."""

    def __init__(self, features):
        self.templates, self.slots = features

    def score(self, Candidate candidate not None, list words, int at):
        cdef uint32_t[MOST_TEMPLATES] features
        self.find_features(&candidate.row, words, at, features)
        return self.sum_weights(features)

    def features(self, Candidate candidate not None, list words, int at):
        """Returns the hashes of the features whose weights `score` adds up."""
        cdef uint32_t[MOST_TEMPLATES] features
        self.find_features(&candidate.row, words, at, features)
        return [features[number] for number in range(self.templates.shape[0])]

    cdef void find_features(self, const Row* row, list words, int at, uint32_t* features) noexcept:
        """Hashes each template's feature, and starts loading its weight."""
        cdef int number, part, trait
        cdef size_t place, count = len(words)
        cdef uint32_t state, mask = self.slots.shape[0] - 1
        cdef const int32_t* template
        for number in range(self.templates.shape[0]):
            template = &self.templates[number, 0]
            state = mix(mix(1, number), row.traits[template[0]])
            for part in range(TEMPLATE_WIDTH):
                place, trait = at + template[1 + 2 * part], template[2 + 2 * part]
                if not trait:
                    break
                state = mix(state, (<PathWord>PyList_GET_ITEM(words, place)).traits[trait] if place < count else 0)
            features[number] = state or 1
            prefetch(&self.slots[state & mask, 0])

    cdef long long sum_weights(self, const uint32_t* features) noexcept:
        cdef uint32_t feature, slot, found, mask = self.slots.shape[0] - 1
        cdef long long total = 0
        for feature in features[:self.templates.shape[0]]:
            slot = feature & mask
            found = self.slots[slot, 0]
            # One test for both ends of a probe, as the processor cannot predict which it will be.
            while min(found, found ^ feature):
                slot = (slot + 1) & mask
                found = self.slots[slot, 0]
            total += self.slots[slot, 1] & -(found != 0)
        return total


def hash_table(features, weights):
    """Returns the slots of a LinearModel with these weights. At most half of them are filled, so probes are short."""
    table = np.zeros((2 << len(features).bit_length(), 2), np.int32)
    cdef int32_t[:, ::1] slots = table
    cdef uint32_t feature, slot, mask = slots.shape[0] - 1
    for feature, weight in zip(features, weights):
        slot = feature & mask
        while slots[slot, 0]:
            slot = (slot + 1) & mask
        slots[slot, 0], slots[slot, 1] = <int32_t>feature, weight
    return table


@cython.final
cdef class Chooser:
    """Without a `ReadingModel` the dictionary's costs decide alone, and without `SenseConnections` its order."""

    def __init__(self, readings, connections):
        self.model = LinearModel(readings.features) if readings else None
        self.cost_weight = readings.cost_weight if readings else 1
        self.connections = connections.costs if connections else np.zeros((0, 0), np.uint8)

    cdef int choose(self, list words, int at) noexcept:
        """Returns the number of the best option: the best homograph, in the conjugation form that connects best."""
        cdef PathWord word = <PathWord>words[at]
        cdef int[MOST_HOMOGRAPHS] costs, cheapest
        cdef uint32_t[MOST_HOMOGRAPHS][MOST_TEMPLATES] features
        cdef int number, cost, homograph, best = 0, close = 0, count = 0
        cdef long long score, highest = LLONG_MIN
        if self.model is None and word.cues:
            number = (<PathWord>words[at - 1]).tag if at else 0
            return word.cues[number] if number < len(word.cues) else 0

        for number in range(word.option_count):
            homograph = word.rows[number].homograph
            if homograph == MOST_HOMOGRAPHS:
                break
            cost = self.cost_between(&word.rows[number], words, at)
            if homograph == count or cost < costs[homograph]:
                costs[homograph], cheapest[homograph], count = cost, number, homograph + 1
                if cost < costs[best]:
                    best = homograph
        cost = costs[best] + MARGIN
        for homograph in range(count):
            close += costs[homograph] <= cost
        if close == 1 or self.model is None:
            return cheapest[best]

        for homograph in range(count):
            if costs[homograph] <= cost:
                self.model.find_features(&word.rows[cheapest[homograph]], words, at, features[homograph])
        for homograph in range(count):
            if costs[homograph] <= cost:
                score = self.model.sum_weights(features[homograph]) - costs[homograph] * self.cost_weight
                if score > highest:
                    best, highest = homograph, score
        return cheapest[best]

    def rivals(self, list words, int at):
        """Returns what `choose` compares: each homograph's cheapest option here, with that cost."""
        cdef Option option
        found = {}
        for option in (<PathWord?>words[at]).options:
            cost = self.cost_between(&option.row, words, at)
            if option.row.homograph not in found or cost < found[option.row.homograph][1]:
                found[option.row.homograph] = option, cost
        return list(found.values())

    cdef inline int cost_between(self, const Row* row, list words, int at) noexcept:
        """Returns an option's cost with its connections, where each neighbour takes the sense that suits it best."""
        cdef int number, before = INT_MAX, after = INT_MAX
        cdef const Row* others
        if at == 0:
            before = self.connection(END_OF_SENTENCE, row.left)
        else:
            others = (<PathWord>PyList_GET_ITEM(words, at - 1)).rows
            for number in range((<PathWord>PyList_GET_ITEM(words, at - 1)).option_count):
                if others[number].is_own:
                    before = min(before, others[number].cost + self.connection(others[number].right, row.left))
        if at + 1 == len(words):
            after = self.connection(row.right, END_OF_SENTENCE)
        else:
            others = (<PathWord>PyList_GET_ITEM(words, at + 1)).rows
            for number in range((<PathWord>PyList_GET_ITEM(words, at + 1)).option_count):
                if others[number].is_own:
                    after = min(after, others[number].cost + self.connection(row.right, others[number].left))
        return before + row.cost + after

    cdef inline int connection(self, int right, int left) noexcept:
        if <size_t>right < <size_t>self.connections.shape[0] and <size_t>left < <size_t>self.connections.shape[1]:
            return self.connections[right, left] - FREE
        return 0
