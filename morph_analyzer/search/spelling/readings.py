"""The spellings of a query by its sound: kanji for its kana, kana for its kanji, and one kana script for the other."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, product

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText, QueryWord
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import MAY_HAVE_SPACE, Step, any_term_from, term, units
from morph_analyzer.text.scripts import (
    HIRAGANA,
    KATAKANA,
    is_hiragana,
    is_kana,
    is_katakana,
    kanji_in,
    to_hiragana,
    to_katakana,
    unvoiced,
)

_KANA_RUN = re.compile(f"[{HIRAGANA}{KATAKANA}ー]+")
_ONE_SCRIPT = re.compile(f"[{HIRAGANA}][{HIRAGANA}ー]+|[{KATAKANA}][{KATAKANA}ー]+")
# Longer stretches of kana are looked up only whole, and word by word.
_LONGEST_CUT_READING = 16
# Fewer kana than this spell too many things, unless the model takes them for a word.
_SHORTEST_TELLING_READING = 4
_MOST_MIXED_READINGS = 6
_NOMINAL = Role.NOUN | Role.NOUN_SUFFIX


def reading_steps(language: Language, text: QueryText) -> Iterator[Step]:
    if kanji_in(text.folded):
        yield from _in_kana(language.engine, text)
        yield from _partly_in_kana(text)
    if _KANA_RUN.search(text.folded):
        yield from _in_other_script(language.engine, text)
        yield from _readings(language, text)


def spelt_out_steps(engine: Engine, text: QueryText) -> Iterator[Step]:
    """Yields the whole text spelt in hiragana, character by character. It is slow, since kana have long lists."""
    readings = text.readings
    if all(readings) and len(whole := "".join(readings)) >= _SHORTEST_TELLING_READING and not is_hiragana(text.folded):
        kind = Kind.READING if kanji_in(text.folded) else Kind.KANA
        if not _is_grammar(engine, to_hiragana(whole)):
            yield Step(0, len(text.units), units(to_hiragana(whole)), kind)
    if kanji_in(text.folded) and _ONE_SCRIPT.search(text.folded) and all(word.roles & _NOMINAL for word in text.words):
        # Out of context the model often misreads the kanji of such a word, as the 草 of ほうれん草, so all are tried.
        choices = product(*(word_readings(engine, word.surface) for word in text.words))
        for sound in map("".join, islice(choices, _MOST_MIXED_READINGS)):
            if len(sound) >= _SHORTEST_TELLING_READING:
                yield from (Step(0, len(text.units), units(form), Kind.READING) for form in (sound, to_hiragana(sound)))


def word_readings(engine: Engine, word: str) -> list[str]:
    """Returns every reading that the dictionary has for a word, other than as a name."""
    if is_kana(word):
        return [to_katakana(word)]
    entries = (entry for entry, tag in engine.model.lexicon.entries_of(word) if not engine.roles[tag] & Role.NAME)
    readings = (details.reading for entry in entries for details in engine.homographs(entry, word))
    return list(dict.fromkeys(filter(None, readings)))


def _is_grammar(engine: Engine, kana: str) -> bool:
    """Whether the kana may be a particle or an auxiliary.

    The terms of such a word and of its reading do not tell the たい of 痩せたい from the fish. The term of the noun's
    standard spelling does, so that alone finds it.
    """
    # JUMAN files たい and ます as suffixes, which are neither verbs nor nouns.
    roles = (engine.roles[tag] for _, tag in engine.model.lexicon.entries_of(kana))
    return any(
        each & (Role.PARTICLE | Role.AUXILIARY)
        or (each & Role.MAY_BE_AUXILIARY and not each & (Role.VERB | Role.ADJECTIVE | _NOMINAL))
        for each in roles
    )


def _in_other_script(engine: Engine, text: QueryText) -> Iterator[Step]:
    """りんご and リンゴ."""
    shape = text.outline
    stretches = {run.span() for run in _ONE_SCRIPT.finditer(shape)}
    stretches |= {(word.start, word.end) for word in text.words if _ONE_SCRIPT.fullmatch(word.surface)}
    for start, end in sorted(stretches):
        typed = shape[start:end]
        other = to_hiragana(typed) if is_katakana(typed) else to_katakana(typed)
        if len(typed) == len(shape) and _is_grammar(engine, other):
            continue
        # Hiragana and short runs must be one word, or シテ would find し|て, after reading half the index.
        # Beside a kanji they may be part of one: ほうれん草, 消しごむ.
        is_word = (is_katakana(typed) or len(typed) <= 3) and not kanji_in(shape[max(start - 1, 0) : end + 1])
        yield Step(start, end, term(terms.word(other)) if is_word else units(other), Kind.KANA)


def _partly_in_kana(text: QueryText) -> Iterator[Step]:
    """The nouns that are read alike, and have kana for some of the kanji or kanji for the kana: 石けん and 石鹸."""
    for word, reading in zip(text.words, text.readings, strict=True):
        kanji = frozenset(kanji_in(word.surface))
        if kanji and len(word.surface) > 1 and len(reading) > 2 and word.roles & Role.COMMON_NOUN:
            find = any_term_from(terms.reading(reading), partial(_trades_kanji_for_kana, word.surface, kanji))
            yield Step(word.start, word.end, find, Kind.READING)


def _trades_kanji_for_kana(typed: str, kanji: frozenset[str], reading_term: bytes) -> bool:
    surface = terms.surface_of(reading_term)
    others = frozenset(kanji_in(surface))
    with_fewer = surface if others < kanji else typed if kanji < others else ""
    return bool(others and _KANA_RUN.search(with_fewer))


def _in_kana(engine: Engine, text: QueryText) -> Iterator[Step]:
    """The query's kanji written as they are read."""
    readings = text.readings
    for word, reading in zip(text.words, readings, strict=True):
        if len(reading) > 1 and kanji_in(word.surface):
            hiragana = to_hiragana(reading)
            may_be_hiragana = len(readings) > 1 or not _is_grammar(engine, hiragana)
            if may_be_hiragana:
                yield Step(word.start, word.end, term(terms.reading(reading, hiragana)), Kind.READING)
            if len(reading) > 2:
                yield Step(word.start, word.end, term(terms.word(reading)), Kind.READING)
            if len(reading) > 3 and may_be_hiragana:
                yield Step(word.start, word.end, term(terms.word(hiragana)), Kind.READING)
    if len(readings) > 1 and all(readings) and len(whole := "".join(readings)) > 2:
        yield Step(0, len(text.units), term(terms.word(to_hiragana(whole))), Kind.READING)


def _readings(language: Language, text: QueryText) -> Iterator[Step]:
    """The words that are read as the query's kana."""
    shape = text.outline
    loanwords = {(word.start, word.end) for word in text.words if _is_loanword(language.engine, word)}
    # One kana may be a word of a longer keyword, as 庫 is of れいぞうこ.
    shortest = 1 if len(shape) >= _SHORTEST_TELLING_READING and is_kana(shape) else 2
    stretches = {(word.start, word.end) for word in text.words if len(word.surface) > 1}
    for run in _KANA_RUN.finditer(shape):
        start, end = run.span()
        if end - start > 1 or len(shape) == 1:
            stretches.add((start, end))
        if end - start <= _LONGEST_CUT_READING and not is_katakana(run.group()):
            stretches.update((first, last) for first in range(start, end) for last in range(first + shortest, end + 1))
    for start, end in sorted(stretches):
        if _KANA_RUN.fullmatch(shape, start, end):
            typed = to_katakana(shape[start:end])
            for reading in dict.fromkeys((typed, unvoiced(typed) if start else typed)):
                is_whole_katakana = typed == shape
                keep = partial(_may_stand_for, language, is_whole_katakana, (start, end) in loanwords)
                yield Step(start, end, any_term_from(terms.reading(reading), keep), Kind.READING)
            for surface in language.spaced_user_words.get(typed, ()):
                yield Step(start, end, units(language.read(surface).units, MAY_HAVE_SPACE), Kind.READING)


def _may_stand_for(language: Language, is_katakana_word: bool, is_loanword: bool, reading_term: bytes) -> bool:
    """Whether the query's kana may stand for the word of a reading term."""
    if is_katakana_word and _is_grammar(language.engine, terms.surface_of(reading_term)):
        return False
    return not is_loanword or language.may_spell_a_loanword(reading_term)


def _is_loanword(engine: Engine, word: QueryWord) -> bool:
    """Whether katakana is the word's usual spelling. パン never means 版, while ネコ and ヤマダ do stand for kanji."""
    if word.entry < 0 or not is_katakana(word.surface) or not word.roles & (Role.COMMON_NOUN | Role.COUNTRY):
        return False
    return bool(is_katakana(engine.describe(word.entry, word.surface).standard))
