"""Lists the senses that a word of the best path may take, and the traits by which features know them."""

import re
from collections.abc import Iterator

from morph_analyzer.context.choosing import Candidate, LinearModel, Option, PathWord
from morph_analyzer.context.guessing import Guesser
from morph_analyzer.context.numbers import is_numeral
from morph_analyzer.generators.user_dictionary import UserDictionary
from morph_analyzer.lexicon.details import NO_CLASS, STEPS_A_NAT, Details, Homographs, Sense, plain_details
from morph_analyzer.lexicon.lexicon import FIRST_USER_ENTRY, FROM_CORPUS, UNKNOWN_ENTRY
from morph_analyzer.lexicon.tags import Role, Tag, roles_of
from morph_analyzer.models.model import Model
from morph_analyzer.text.scripts import is_hiragana, is_kanji, is_katakana, kanji_in, unvoiced

# One syllable of Sino-Japanese: ガク, ショウ, ニチ.
_SYLLABLE = "(?:[ア-ロワ][ャュョ]?[ンウイクキツチッ]?)"
_is_one_syllable, _is_two_syllables = re.compile(_SYLLABLE).fullmatch, re.compile(_SYLLABLE * 2).fullmatch


class Options:
    """Looks words up in a model and a user dictionary. Nothing is cached here."""

    def __init__(self, model: Model, user_dictionary: UserDictionary | None) -> None:
        self._model = model
        self._user_dictionary = user_dictionary
        self._guesser = Guesser(model) if model.readings else None
        self._ranking = LinearModel(model.readings.ranking) if model.readings else None
        self._usual_spellings = model.readings.usual_spellings if model.readings else {}
        self._costs = model.lexicon.table["cost"]
        connections = model.details.connections
        self._tag_classes = dict(enumerate(connections.tag_classes.tolist())) if connections else {}

    def pos(self, entry: int, tag: int) -> Tag:
        if self._user_dictionary and entry <= FIRST_USER_ENTRY:
            return self._user_dictionary.pos(entry)
        return self._model.tags[tag]

    def likeliest_first(self, entry: int, surface: str) -> tuple[Details, ...]:
        """Returns an entry's homographs, in the order that holds without a context."""
        if entry == UNKNOWN_ENTRY:
            return (self._unknown(surface, is_name=True),)
        found = self.homographs(entry, surface)
        if len(found.likeliest_first) == 1 or not (self._ranking and self._model.readings):
            return found.likeliest_first
        # A homograph's first sense is its cheapest.
        costs = {sense.details: sense.cost * self._model.readings.cost_weight for sense in reversed(_senses(found))}
        scores = {each: self._ranking.score(Candidate(_names(surface, each)), [], 0) - costs[each] for each in costs}
        return tuple(sorted(found.likeliest_first, key=lambda details: -scores[details]))

    def homographs(self, entry: int, surface: str, is_name: bool = True) -> Homographs:
        """Returns what an entry may be. A word in kanji that has no reading gets a guess, as a name's or not."""
        if entry == UNKNOWN_ENTRY:
            return Homographs((self._unknown(surface, is_name),))
        if self._user_dictionary and entry <= FIRST_USER_ENTRY:
            found = self._user_dictionary.homographs(entry, surface)
        else:
            found = self._model.details.look_up(entry, surface)
        if self._guesser is None or all(each.reading for each in found.likeliest_first) or not kanji_in(surface):
            return found
        if entry >= 0:
            is_name = bool(roles_of(self._model.tags[self._model.lexicon.table["tag"][entry]]) & Role.NAME)
        guess = self._guesser.guess(surface, is_name)
        return Homographs.of(
            sense._replace(details=sense.details._replace(reading=sense.details.reading or guess))
            for sense in _senses(found)
        )

    def _unknown(self, surface: str, is_name: bool) -> Details:
        guess = self._guesser.guess(surface, is_name) if self._guesser else ""
        return Details(surface, guess, surface) if guess else plain_details(surface)

    def word(self, entry: int, tag: int, surface: str) -> PathWord:
        pos = self.pos(entry, tag)
        roles, tag_name = roles_of(pos), "-".join(pos)
        own = self.homographs(entry, surface, bool(roles & Role.NAME))
        senses = [(sense, tag) for sense in _senses(own)]
        if self._guesser and entry >= 0:
            senses += self._under_other_tags(entry, tag, surface, senses[0][0])
        if len(senses) == 1:  # Most words leave nothing to choose, and their one option needs no traits.
            options = [self._option((), *senses[0], 0, True)]
        else:
            options = list(self._rivals(surface, tag, tag_name, senses))
        lemma, reading, _ = own.likeliest_first[0]
        shape = f"{_script(surface)} {min(len(surface), 3)} {_sound(surface, reading)}"
        traits = "", surface, tag_name, "".join(pos[:1]), lemma, surface[0], surface[-1], shape
        is_number = self._guesser is not None and _is_number(entry, surface, roles)
        return PathWord(surface, tag, pos, options, traits, own.cues, is_number, _is_counter(surface, roles))

    def _rivals(self, surface: str, tag: int, tag_name: str, senses: list[tuple[Sense, int]]) -> Iterator[Option]:
        """Yields an option for each sense and its tag, with those of one homograph together."""
        by_homograph: dict[Details, list[tuple[Sense, int]]] = {}
        for sense, its_tag in senses:
            by_homograph.setdefault(sense.details, []).append((sense, its_tag))
        readings = {details.reading for details in by_homograph}
        for homograph, (details, alike) in enumerate(by_homograph.items()):
            names, reading = _names(surface, details), details.reading
            is_voiced = bool(reading) and reading != unvoiced(reading) in readings
            kind = f"{tag_name} {'-'.join(self._model.tags[alike[0][1]])} {is_voiced} {_sound(surface, reading)}"
            for sense, its_tag in alike:
                conjugation = f"{sense.conjugation_type} {sense.conjugation_form} {is_voiced}"
                yield self._option((*names, kind, conjugation), sense, its_tag, homograph, its_tag == tag)

    def _option(self, traits: tuple[str, ...], sense: Sense, tag: int, homograph: int, is_own: bool) -> Option:
        if sense.left == NO_CLASS and tag in self._tag_classes:
            left, right = self._tag_classes[tag]
            sense = sense._replace(left=left, right=right)
        standard = sense.details.standard
        return Option(traits, sense, self._usual_spellings.get(standard, standard), homograph, is_own)

    def _under_other_tags(self, entry: int, tag: int, surface: str, own: Sense) -> Iterator[tuple[Sense, int]]:
        """Yields the senses of like entries. The tagger may take 港 for a suffix, or 行っ of 行く for that of 行う."""
        model, costs = self._model, self._costs
        entries = model.lexicon.entries_of(surface)
        if len(entries) == 1 or not ((has_kanji := kanji_in(surface)) or roles_of(model.tags[tag]) & Role.INFLECTING):
            return
        for other, other_tag in entries:
            is_alike = model.tags[other_tag][:1] == model.tags[tag][:1]
            if other != entry and (is_alike or (has_kanji and _is_plain(own, surface))):
                dearer = 0 if FROM_CORPUS in (costs[other], costs[entry]) else int(costs[other]) - int(costs[entry])
                for sense in _senses(model.details.look_up(other, surface)):
                    if sense.details.reading and (is_alike or _is_plain(sense, surface)):
                        yield sense._replace(cost=sense.cost + dearer), other_tag


def _names(surface: str, details: Details) -> tuple[str, str]:
    """Returns the traits that name a homograph: with its surface, and in all the forms that it inflects to."""
    lemma, reading, standard = details
    return f"{surface} {lemma} {reading} {standard}", f"{lemma} {standard} {reading[:1]}"


def _senses(homographs: Homographs) -> tuple[Sense, ...]:
    ranked = enumerate(homographs.likeliest_first)
    return homographs.senses or tuple([Sense(details, cost=rank * STEPS_A_NAT) for rank, details in ranked])


def _is_plain(sense: Sense, surface: str) -> bool:
    return sense.details.lemma == surface and not sense.conjugation_type


def _is_number(entry: int, surface: str, roles: int) -> bool:
    """Whether the word is read by the rules for numbers. A user's word keeps its reading, and 一二三 may be a name."""
    may_be = roles & Role.NUMERAL or (entry == UNKNOWN_ENTRY and not roles & Role.NAME)
    return bool(may_be and entry > FIRST_USER_ENTRY and is_numeral(surface))


def _is_counter(surface: str, roles: int) -> bool:
    """Whether the word, after a number, is spoken as one with it."""
    if roles & Role.COUNTER or surface == "つ":
        return True
    is_short = len(surface) == 1 and bool(is_kanji(surface))
    return bool(roles & (Role.NOUN | Role.NOUN_SUFFIX)) and is_short


def _script(surface: str) -> str:
    for name, test in (("kanji", is_kanji), ("hiragana", is_hiragana), ("katakana", is_katakana)):
        if test(surface):
            return name
    return "digits" if surface.isdecimal() else "mixed" if kanji_in(surface) else "letters" if surface.isalpha() else ""


def _sound(surface: str, reading: str) -> str:
    """Tells on readings from kun readings by their shape, roughly. A compound tends to keep to one kind."""
    if len(surface) > 2 or not is_kanji(surface):
        return ""
    return "on" if (_is_one_syllable if len(surface) == 1 else _is_two_syllables)(reading) else "kun"
