"""Chooses among a word's senses, by the dictionary's costs and by a linear model over the word's neighbours."""

cimport cython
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


cdef inline uint32_t hash_of(str trait):
    return crc32(trait.encode("utf-8", "surrogatepass"))


cdef inline uint32_t mix(uint32_t state, uint32_t value) noexcept:
    state = (state ^ value) * 0x9E3779B1U
    return state ^ (state >> 15)


@cython.no_gc
cdef class Candidate:
    """One answer to a question about a word, with the strings by which features know it."""

    def __init__(self, traits):
        for number, trait in enumerate(traits[:CANDIDATE_TRAITS]):
            self.traits[number] = hash_of(trait)


@cython.final
@cython.no_gc
cdef class Option(Candidate):
    """A sense that a word may take. It is the word's own, or else that of the same surface under another tag.

    Options with the same `homograph` number differ only in conjugation. `cost` is above the word's likeliest sense's.
    """

    def __init__(self, traits, sense, str normalized, int homograph, bint is_own):
        Candidate.__init__(self, traits)
        self.details = tuple(sense.details)
        self.cost, self.left, self.right = sense.cost, sense.left, sense.right
        self.attributes = {
            "normalized": normalized,
            "conjugation_type": sense.conjugation_type,
            "conjugation_form": sense.conjugation_form,
        }
        self.homograph = homograph
        self.is_own = is_own


@cython.final
@cython.no_gc
cdef class PathWord:
    """A folded surface with a tag. Its options are in order of homograph, and its traits in the order of `Trait`."""

    def __init__(self, str surface, int tag, tuple pos, list options, traits, bytes cues, is_numeral, is_counter):
        self.surface = surface
        self.tag = tag
        self.pos = pos
        self.options = options
        self.cues = cues
        self.is_numeral = is_numeral
        self.is_counter = is_counter
        for number, trait in enumerate(traits[:WORD_TRAITS]):
            self.traits[number] = hash_of(trait)


@cython.final
cdef class LinearModel:
    """Scores a candidate at a place in a sentence, which is a list of PathWords."""

    def __init__(self, features):
        self.templates, self.slots = features

    cpdef long long score(self, Candidate candidate, list words, int at):
        cdef uint32_t[MOST_TEMPLATES] features
        cdef long long total = 0
        cdef int template
        for template in range(self.templates.shape[0]):
            features[template] = self.feature(template, candidate, words, at)
            prefetch(&self.slots[features[template] & (self.slots.shape[0] - 1), 0])
        for template in range(self.templates.shape[0]):
            total += self.weight(features[template])
        return total

    def features(self, Candidate candidate, list words, int at):
        """Returns the hashes of the features whose weights `score` adds up."""
        return [self.feature(template, candidate, words, at) for template in range(self.templates.shape[0])]

    cdef inline uint32_t feature(self, int template, Candidate candidate, list words, int at) noexcept:
        cdef uint32_t state = mix(mix(1, template), candidate.traits[self.templates[template, 0]])
        cdef int part, place, trait
        for part in range(TEMPLATE_WIDTH):
            place, trait = at + self.templates[template, 1 + 2 * part], self.templates[template, 2 + 2 * part]
            if not trait:
                break
            state = mix(state, (<PathWord>words[place]).traits[trait] if 0 <= place < len(words) else 0)
        return state or 1

    cdef inline int weight(self, uint32_t feature) noexcept:
        cdef uint32_t mask = self.slots.shape[0] - 1, slot = feature & mask
        while self.slots[slot, 0]:
            if <uint32_t>self.slots[slot, 0] == feature:
                return self.slots[slot, 1]
            slot = (slot + 1) & mask
        return 0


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

    cpdef Option choose(self, list words, int at):
        """Returns the best homograph, in the conjugation form that connects best."""
        cdef PathWord word = <PathWord>words[at]
        cdef int[MOST_HOMOGRAPHS] costs, cheapest
        cdef int number, cost, homograph, best = 0, close = 0, count = 0
        cdef long long score, highest = LLONG_MIN
        if len(word.options) == 1:
            return <Option>word.options[0]
        if word.cues and self.model is None:
            number = (<PathWord>words[at - 1]).tag if at else 0
            return word.options[word.cues[number] if number < len(word.cues) else 0]

        for number in range(len(word.options)):
            homograph = (<Option>word.options[number]).homograph
            if homograph == MOST_HOMOGRAPHS:
                break
            cost = self.cost_between(<Option>word.options[number], words, at)
            if homograph == count or cost < costs[homograph]:
                costs[homograph], cheapest[homograph], count = cost, number, homograph + 1
                if cost < costs[best]:
                    best = homograph
        cost = costs[best] + MARGIN
        for homograph in range(count):
            close += costs[homograph] <= cost
        if close > 1 and self.model is not None:
            for homograph in range(count):
                if costs[homograph] <= cost:
                    score = self.model.score(<Option>word.options[cheapest[homograph]], words, at)
                    score -= costs[homograph] * self.cost_weight
                    if score > highest:
                        best, highest = homograph, score
        return <Option>word.options[cheapest[best]]

    def rivals(self, list words, int at):
        """Returns what `choose` compares: each homograph's cheapest option here, with that cost."""
        cdef Option option
        found = {}
        for option in (<PathWord?>words[at]).options:
            cost = self.cost_between(option, words, at)
            if option.homograph not in found or cost < found[option.homograph][1]:
                found[option.homograph] = option, cost
        return list(found.values())

    cdef int cost_between(self, Option option, list words, int at) noexcept:
        """Returns the option's cost with its connections, where each neighbour takes the sense that suits it best."""
        cdef int before = INT_MAX, after = INT_MAX
        cdef Option other
        if at == 0:
            before = self.connection(END_OF_SENTENCE, option.left)
        else:
            for other in (<PathWord>words[at - 1]).options:
                if other.is_own:
                    before = min(before, other.cost + self.connection(other.right, option.left))
        if at + 1 == len(words):
            after = self.connection(option.right, END_OF_SENTENCE)
        else:
            for other in (<PathWord>words[at + 1]).options:
                if other.is_own:
                    after = min(after, other.cost + self.connection(option.right, other.left))
        return before + option.cost + after

    cdef inline int connection(self, int right, int left) noexcept:
        if 0 <= right < self.connections.shape[0] and 0 <= left < self.connections.shape[1]:
            return self.connections[right, left] - FREE
        return 0
