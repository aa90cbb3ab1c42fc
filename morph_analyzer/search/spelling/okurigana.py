"""The spellings of a compound with more or fewer okurigana than the dictionary has for it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import OneUnit, Step, units
from morph_analyzer.search.spelling.okurigana_by_sound import STEM_ENDINGS, same_sound_steps
from morph_analyzer.text.scripts import (
    HIRAGANA,
    KANJI,
    is_kanji,
    kanji_in,
)

_WITH_STEMS = Role.VERB | Role.NOUN
_STEM_ENDING = re.compile(f"(?<=[{KANJI}])[{HIRAGANA}]?[{STEM_ENDINGS}](?=[{KANJI}])")
_TWO_STEMS = re.compile(f"([{KANJI}])[{HIRAGANA}]?[{STEM_ENDINGS}]([{KANJI}])[{HIRAGANA}]?[{STEM_ENDINGS}]")
_VERB_IN_SU = re.compile(f"([{KANJI}])[{HIRAGANA}]{{0,2}}([{KANJI}])す")


def okurigana_steps(language: Language, text: QueryText) -> Iterator[Step]:
    if kanji_in(text.folded):
        yield from _okurigana_before_kanji(language, text)
        yield from _okurigana_of_two_stems(language, text)
        yield from _verbs_taken_for_nouns(language.engine, text)
        yield from same_sound_steps(language.engine, text)


def _okurigana_before_kanji(language: Language, text: QueryText) -> Iterator[Step]:
    """A compound drops okurigana that its first word alone would keep, so no dictionary pairs 掛布団 with 掛け布団."""
    shape, engine = text.outline, language.engine
    # Where both spellings are common words, the dictionary decides whether they are one: 生物 is not 生き物.
    is_common = len(text.words) == 1 and text.words[0].entry >= 0 and not text.words[0].roles & Role.NAME
    if is_common and not _may_shorten(engine, text.folded, "".join(kanji_in(shape))):
        return
    for word in text.words:
        if word.roles & _WITH_STEMS:
            endings = _STEM_ENDING.finditer(shape, word.start, word.end + 1)
            yield from (Step(*ending.span(), None, Kind.OKURIGANA) for ending in endings)
    for at in range(1, len(shape)):
        if is_kanji(shape[at - 1 : at + 1]) and (kana := _stem_endings(engine, shape[at - 1])):
            yield Step(at, at, OneUnit(kana), Kind.OKURIGANA)


def _okurigana_of_two_stems(language: Language, text: QueryText) -> Iterator[Step]:
    """A noun made of two verbs may drop the okurigana of both: 書き込み, 書込."""
    engine = language.engine
    for word in text.words:
        if (stems := _TWO_STEMS.fullmatch(word.surface)) and _may_shorten(engine, word.surface, stems[1] + stems[2]):
            yield Step(word.start, word.end, units(stems.groups()), Kind.OKURIGANA)
    for at in range(len(text.units) - 1):
        if is_kanji(pair := text.outline[at : at + 2]):
            yield from (Step(at, at + 2, units(full), Kind.OKURIGANA) for full in _with_two_endings(engine, pair))


def _verbs_taken_for_nouns(engine: Engine, text: QueryText) -> Iterator[Step]:
    """引っ越す in 引越した, which the model mostly takes for the noun 引越 and a form of する."""
    for word in text.words:
        if word.roles & Role.VERB and (verb := _VERB_IN_SU.fullmatch(engine.describe(word.entry, word.surface).lemma)):
            short = verb[1] + verb[2]
            if _common_readings(engine, verb[0]) & _common_readings(engine, f"{short}す"):
                yield Step(word.start, word.end, units(f"{short}し"), Kind.OKURIGANA | Kind.INFLECTION | Kind.GUESS)


@lru_cache(maxsize=8192)
def _with_two_endings(engine: Engine, pair: str) -> list[str]:
    endings = product(_stem_endings(engine, pair[0]), _stem_endings(engine, pair[1]))
    forms = (pair[0] + first + pair[1] + second for first, second in endings)
    return [form for form in forms if engine.model.lexicon.entries_of(form) and _may_shorten(engine, form, pair)]


def _may_shorten(engine: Engine, full: str, short: str) -> bool:
    """Whether `short` can be `full` without its okurigana. 踏切 is 踏み切り, but 成立 is not 成り立ち."""
    readings = _common_readings(engine, short)
    return not readings or (full != short and not readings.isdisjoint(_common_readings(engine, full)))


def _common_readings(engine: Engine, word: str) -> set[str]:
    entries = engine.model.lexicon.entries_of(word)
    return {engine.listed_reading(entry, word) for entry, tag in entries if not engine.roles[tag] & Role.NAME}


@lru_cache(maxsize=8192)
def _stem_endings(engine: Engine, kanji: str) -> list[str]:
    entries_of = engine.model.lexicon.entries_of
    return [
        kana for kana in STEM_ENDINGS if any(engine.roles[tag] & _WITH_STEMS for _, tag in entries_of(kanji + kana))
    ]
