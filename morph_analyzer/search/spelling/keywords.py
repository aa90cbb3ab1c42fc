"""Finds a keyword in all the spellings that its field allows."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.spelling.addresses import address_steps
from morph_analyzer.search.spelling.character_variants import character_steps, soft_places
from morph_analyzer.search.spelling.graph import (
    CLOSED,
    MAY_BE_WRAPPED,
    MAY_HAVE_SPACE,
    Insertion,
    Spellings,
    Step,
    any_term_from,
    term,
    units,
)
from morph_analyzer.search.spelling.interruptions import interruption_steps
from morph_analyzer.search.spelling.look_alikes import look_alike_steps
from morph_analyzer.search.spelling.okurigana import okurigana_steps
from morph_analyzer.search.spelling.plurals import plural_steps
from morph_analyzer.search.spelling.readings import reading_steps, spelt_out_steps
from morph_analyzer.search.spelling.word_forms import dictionary_steps, headwords
from morph_analyzer.text.scripts import is_kana, to_katakana

# Thousands of words start with any shorter sound.
_SHORTEST_READING_PREFIX = 3


# The graph of a text is the same in each field that is searched.
@lru_cache(maxsize=64)
def keyword_spellings(language: Language, text: QueryText, with_synonyms: bool = True) -> Spellings:
    spellings = _character_spellings(language, text)
    for steps in (dictionary_steps, okurigana_steps, reading_steps, look_alike_steps):
        _add_allowed(language, spellings, steps(language, text))
    if len(text.units) == 1 and len(text.units[0]) > 1:
        # A user dictionary may make a word of part of a unit: script in JavaScript.
        spellings.add(Step(0, 1, term(terms.word(text.units[0]))))
    if language.finds_english:
        for at, unit in enumerate(text.units):
            if unit.isascii() and unit.isalpha():
                spellings.add(Step(at, at + 1, term(terms.english(unit)), Kind.ENGLISH))
    if with_synonyms and language.synonyms:
        _add_synonyms(language, spellings, text)
    return spellings


@lru_cache(maxsize=16)
def thorough_spellings(language: Language, text: QueryText) -> Spellings:
    """Adds the keyword spelt out in hiragana, which would take too long for each word of a question."""
    spellings = keyword_spellings.__wrapped__(language, text)
    if text.units and not spellings.is_replaced:
        _add_allowed(language, spellings, spelt_out_steps(language.engine, text))
    return spellings


def single_word_spellings(language: Language, text: QueryText) -> Spellings:
    """Matches only where the model indexed that very word, or another form of it. For hiragana it is much quicker."""
    spellings = Spellings(text)
    spellings.forbid(0, spellings.size)
    spellings.add(Step(0, spellings.size, term(terms.word(text.folded))))
    _add_allowed(language, spellings, dictionary_steps(language, text))
    if language.synonyms:
        _add_synonyms(language, spellings, text)
    return spellings


def prefix_spellings(language: Language, text: QueryText) -> Spellings:
    """Returns the spellings of a text whose last word may be unfinished, and so is in no dictionary."""
    spellings = _character_spellings(language, text)
    if text.units:
        _add_allowed(language, spellings, okurigana_steps(language, text))
        # The last unit may be the start of a Latin word or of a number.
        spellings.add(Step(spellings.size - 1, spellings.size, any_term_from(terms.unit(text.units[-1]))))
    if spellings.size > 1 and to_katakana(text.outline) != text.outline:
        in_katakana = units(map(to_katakana, text.units))
        _add_allowed(language, spellings, [Step(0, spellings.size, in_katakana, Kind.KANA)])
    if spellings.size >= _SHORTEST_READING_PREFIX and is_kana(text.folded):
        readings = any_term_from(terms.reading_prefix(to_katakana(text.folded)))
        _add_allowed(language, spellings, [Step(0, spellings.size, readings, Kind.READING)])
    return spellings


def _character_spellings(language: Language, text: QueryText) -> Spellings:
    spellings = Spellings(text)
    for steps in (character_steps, address_steps, plural_steps, interruption_steps):
        _add_allowed(language, spellings, steps(text))
    if language.variants & Kind.SEPARATOR:
        soft = set(soft_places(text))
        for at in range(1, spellings.size):
            # Mail and PDF break lines anywhere; but two characters at the ends of lines often make a word by chance.
            if spellings.gaps[at] == CLOSED and (at in soft or spellings.size > 2):
                spellings.gaps[at] = MAY_HAVE_SPACE if at in soft else MAY_BE_WRAPPED
    return spellings


def _add_allowed(language: Language, spellings: Spellings, steps: Iterable[Step | Insertion]) -> None:
    for step in steps:
        if not step.kinds & ~(language.variants | Kind.GUESS):
            spellings.add(step)


def _add_synonyms(language: Language, spellings: Spellings, text: QueryText) -> None:
    found = list(language.synonyms.within(text.units, text.cuts))
    for start, end, _, stays in found:
        if not stays:
            spellings.forbid(start, end)
    for start, end, synonyms, _ in found:
        for synonym in synonyms:
            spellings.add(Step(start, end, Synonym(language, synonym), Kind.SYNONYM))
    for start, end, headword, kinds in headwords(language, text):
        if not kinds & ~language.variants and not language.synonyms.of(text.spelt(start, end))[0]:
            for synonym in language.synonyms.of(headword)[0]:
                spellings.add(Step(start, end, Synonym(language, synonym), Kind.SYNONYM))


@dataclass
class Synonym:
    """Finds a synonym in all its own spellings."""

    language: Language
    text: str

    def spellings(self) -> Spellings:
        return keyword_spellings(self.language, self.language.read(self.text), with_synonyms=False)

    def __call__(self, source: Source) -> Occurrences:
        return self.spellings().find(source)
