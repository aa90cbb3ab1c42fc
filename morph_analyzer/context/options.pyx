"""Lists the senses that a word of the best path may take, and the traits by which features know them."""

cimport cython

from morph_analyzer.context.choosing cimport Option, PathWord, hash_of, new_option, new_word
from morph_analyzer.lexicon.lexicon cimport CORPUS_COST, FIRST_USER_WORD, UNKNOWN, Lexicon

import re

from morph_analyzer.context.choosing import Candidate, LinearModel
from morph_analyzer.context.guessing import Guesser
from morph_analyzer.context.numbers import is_numeral
from morph_analyzer.lexicon.details import NO_CLASS, STEPS_A_NAT, Details, Homographs, Sense, plain_details
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.scripts import is_hiragana, is_kanji, is_katakana, kanji_in, unvoiced

# One syllable of Sino-Japanese: ガク, ショウ, ニチ.
_SYLLABLE = "(?:[ア-ロワ][ャュョ]?[ンウイクキツチッ]?)"
cdef object is_one_syllable = re.compile(_SYLLABLE).fullmatch
cdef object is_two_syllables = re.compile(_SYLLABLE * 2).fullmatch


@cython.final
cdef class Options:
    """Looks words up in a model and a user dictionary. Nothing is cached here."""

    cdef object _user_dictionary, _guesser, _ranking, _look_up
    cdef Lexicon _lexicon
    cdef tuple _tags
    cdef list _tag_classes
    cdef dict _usual_spellings
    cdef int _cost_weight

    def __init__(self, model, user_dictionary):
        self._user_dictionary = user_dictionary
        self._lexicon = model.lexicon
        self._look_up = model.details.look_up
        self._tags = model.tags
        self._tag_classes = model.details.connections.tag_classes.tolist() if model.details.connections else []
        self._usual_spellings = {}
        if model.readings:
            self._guesser = Guesser(model)
            self._ranking = LinearModel(model.readings.ranking)
            self._usual_spellings = model.readings.usual_spellings
            self._cost_weight = model.readings.cost_weight

    cpdef tuple pos(self, int entry, int tag):
        return self._user_dictionary.pos(entry) if entry <= FIRST_USER_WORD else self._tags[tag]

    def likeliest_first(self, int entry, str surface):
        """Returns an entry's homographs, in the order that holds without a context."""
        if entry == UNKNOWN:
            return (self._unknown(surface, True),)
        found = self._homographs(entry, surface, True)
        if len(found.likeliest_first) == 1 or self._ranking is None:
            return found.likeliest_first
        # A homograph's first sense is its cheapest.
        costs = {sense.details: sense.cost * self._cost_weight for sense in reversed(senses_of(found))}
        for details in costs:
            costs[details] -= self._ranking.score(Candidate(names_of(surface, details)), [], 0)
        return tuple(sorted(found.likeliest_first, key=costs.__getitem__))

    cdef object _homographs(self, int entry, str surface, bint is_name):
        """Returns what an entry may be. A word in kanji that has no reading gets a guess, as a name's or not."""
        if entry == UNKNOWN:
            return Homographs((self._unknown(surface, is_name),))
        found = self._look_up(entry, surface) if entry >= 0 else self._user_dictionary.homographs(entry, surface)
        if self._guesser is None or all([each.reading for each in found.likeliest_first]) or not kanji_in(surface):
            return found
        if entry >= 0:
            is_name = roles_of(self._tags[self._lexicon.entries[entry].tag]) & Role.NAME
        guess = self._guesser.guess(surface, is_name)
        return Homographs.of([
            sense._replace(details=sense.details._replace(reading=sense.details.reading or guess))
            for sense in senses_of(found)
        ])

    cdef object _unknown(self, str surface, bint is_name):
        guess = self._guesser.guess(surface, is_name) if self._guesser else ""
        return Details(surface, guess, surface) if guess else plain_details(surface)

    def word(self, int entry, int tag, str surface):
        cdef tuple pos = self.pos(entry, tag)
        cdef str tag_name = "-".join(pos)
        cdef int number, roles = roles_of(pos)
        own = self._homographs(entry, surface, roles & Role.NAME)
        cdef list senses = [(sense, tag, 0) for sense in senses_of(own)]
        if self._guesser is not None and entry >= 0:
            senses += self._under_other_tags(entry, tag, surface, senses[0][0])
        if len(senses) == 1:  # Most words leave nothing to choose, and their one option needs no traits.
            options = (self._option(senses[0][0], tag),)
        else:
            options = self._rivals(surface, tag, tag_name, senses)

        cdef PathWord word = new_word(surface, tag, pos, options, own.cues)
        lemma, reading, _ = own.likeliest_first[0]
        shape = f"{script_of(surface)} {min(len(surface), 3)} {sound_of(surface, reading)}"
        traits = surface, tag_name, "".join(pos[:1]), lemma, surface[:1], surface[len(surface) - 1:], shape
        for number, trait in enumerate(traits, 1):
            word.traits[number] = hash_of(trait)
        word.is_numeral = self._guesser is not None and is_number(entry, surface, roles)
        word.is_counter = is_counter(surface, roles)
        return word

    cdef tuple _rivals(self, str surface, int tag, str tag_name, list senses):
        """Returns an option for each sense, its tag and its extra cost, with those of one homograph together."""
        cdef dict by_homograph = {}
        cdef list options = []
        cdef Option option
        for each in senses:
            by_homograph.setdefault(each[0].details, []).append(each)
        readings = {details.reading for details in by_homograph}
        for homograph, (details, alike) in enumerate(by_homograph.items()):
            reading = details.reading
            is_voiced = str(bool(reading) and reading != unvoiced(reading) in readings)
            kind = f"{tag_name} {'-'.join(self._tags[alike[0][1]])} {is_voiced} {sound_of(surface, reading)}"
            shared = [hash_of(trait) for trait in (*names_of(surface, details), kind)]
            for sense, its_tag, dearer in alike:
                option = self._option(sense, its_tag)
                conjugation = f"{sense.conjugation_type} {sense.conjugation_form} {is_voiced}"
                option.row.traits = shared + [hash_of(conjugation)]
                option.row.cost += dearer
                option.row.homograph, option.row.is_own = homograph, its_tag == tag
                options.append(option)
        return tuple(options)

    cdef Option _option(self, sense, int tag):
        standard = sense.details.standard
        cdef Option option = new_option(sense, self._usual_spellings.get(standard, standard))
        if option.row.left == NO_CLASS and tag < len(self._tag_classes):
            option.row.left, option.row.right = self._tag_classes[tag]
        return option

    cdef list _under_other_tags(self, int entry, int tag, str surface, own):
        """Returns the senses of like entries, each with its tag and with how much dearer its entry is.

        The tagger may take 港 for a suffix, or 行っ of 行く for that of 行う.
        """
        cdef list found = [], entries = self._lexicon.entries_of(surface)
        cdef int other, other_tag, other_cost, cost = self._lexicon.entries[entry].cost
        if len(entries) == 1 or not ((has_kanji := kanji_in(surface)) or roles_of(self._tags[tag]) & Role.INFLECTING):
            return found
        for other, other_tag in entries:
            is_alike = self._tags[other_tag][:1] == self._tags[tag][:1]
            if other != entry and (is_alike or (has_kanji and is_plain(own, surface))):
                other_cost = self._lexicon.entries[other].cost
                dearer = 0 if CORPUS_COST in (cost, other_cost) else other_cost - cost
                for sense in senses_of(self._look_up(other, surface)):
                    if sense.details.reading and (is_alike or is_plain(sense, surface)):
                        found.append((sense, other_tag, dearer))
        return found


cdef tuple names_of(str surface, details):
    """Returns the traits that name a homograph: with its surface, and in all the forms that it inflects to."""
    lemma, reading, standard = details
    return f"{surface} {lemma} {reading} {standard}", f"{lemma} {standard} {reading[:1]}"


cdef tuple senses_of(homographs):
    return homographs.senses or tuple(
        [Sense(details, cost=rank * STEPS_A_NAT) for rank, details in enumerate(homographs.likeliest_first)]
    )


cdef bint is_plain(sense, str surface):
    return sense.details.lemma == surface and not sense.conjugation_type


cdef bint is_number(int entry, str surface, int roles):
    """Whether the word is read by the rules for numbers. A user's word keeps its reading, and 一二三 may be a name."""
    may_be = roles & Role.NUMERAL or (entry == UNKNOWN and not roles & Role.NAME)
    return may_be and entry > FIRST_USER_WORD and is_numeral(surface)


cdef bint is_counter(str surface, int roles):
    """Whether the word, after a number, is spoken as one with it."""
    if roles & Role.COUNTER or surface == "つ":
        return True
    return len(surface) == 1 and roles & (Role.NOUN | Role.NOUN_SUFFIX) and is_kanji(surface)


cdef str script_of(str surface):
    for name, test in (("kanji", is_kanji), ("hiragana", is_hiragana), ("katakana", is_katakana)):
        if test(surface):
            return name
    return "digits" if surface.isdecimal() else "mixed" if kanji_in(surface) else "letters" if surface.isalpha() else ""


cdef str sound_of(str surface, str reading):
    """Tells on readings from kun readings by their shape, roughly. A compound tends to keep to one kind."""
    if len(surface) > 2 or not is_kanji(surface):
        return ""
    return "on" if (is_one_syllable if len(surface) == 1 else is_two_syllables)(reading) else "kun"
