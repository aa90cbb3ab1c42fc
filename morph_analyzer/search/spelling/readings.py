"""The spellings of a query by its sound: kanji for its kana, and kana for its kanji."""

import re
from collections.abc import Iterator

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
# Longer stretches of kana are looked up only whole, and word by word.
_LONGEST_CUT_READING = 16
# Fewer kana than this spell too many things, unless the model takes them for a word.
_SHORTEST_TELLING_READING = 4


def reading_steps(language: Language, text: QueryText) -> Iterator[Step]:
    if kanji_in(text.folded):
        yield from _in_kana(text)
    if _KANA_RUN.search(text.folded):
        yield from _readings(language, text)


def spelt_out_steps(text: QueryText) -> Iterator[Step]:
    """Yields the whole text spelt in hiragana, character by character. It is slow, since kana have long lists."""
    readings = text.readings
    if all(readings) and len(whole := "".join(readings)) >= _SHORTEST_TELLING_READING and not is_hiragana(text.folded):
        kind = Kind.READING if kanji_in(text.folded) else Kind.KANA
        yield Step(0, len(text.units), units(to_hiragana(whole)), kind)


def _in_kana(text: QueryText) -> Iterator[Step]:
    """The query's kanji written as they are read."""
    readings = text.readings
    for word, reading in zip(text.words, readings, strict=True):
        if len(reading) > 1 and kanji_in(word.surface):
            yield Step(word.start, word.end, term(terms.reading(reading, to_hiragana(reading))), Kind.READING)
            if len(reading) > 2:
                yield Step(word.start, word.end, term(terms.word(reading)), Kind.READING)
            if len(reading) > 3:
                yield Step(word.start, word.end, term(terms.word(to_hiragana(reading))), Kind.READING)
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
                keep = language.may_spell_a_loanword if (start, end) in loanwords else None
                yield Step(start, end, any_term_from(terms.reading(reading), keep), Kind.READING)
            for surface in language.spaced_user_words.get(typed, ()):
                yield Step(start, end, units(language.read(surface).units, MAY_HAVE_SPACE), Kind.READING)


def _is_loanword(engine: Engine, word: QueryWord) -> bool:
    """Whether katakana is the word's usual spelling. パン never means 版, while ネコ and ヤマダ do stand for kanji."""
    if word.entry < 0 or not is_katakana(word.surface) or not word.roles & (Role.COMMON_NOUN | Role.COUNTRY):
        return False
    return bool(is_katakana(engine.describe(word.entry, word.surface).standard))
