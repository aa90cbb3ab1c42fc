"""Pairs 引越し with 引っ越し by their readings, where the dictionary, like JUMAN's, does not file them as one word."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import Step, units
from morph_analyzer.text.scripts import HIRAGANA, KANJI, is_kanji

# The last kana of a verb that is used as a noun.
STEM_ENDINGS = "いきぎしじちびみりえけげせぜてでねべめれ"

_ENDINGS = [first + last for first in ("", *"かがさたなまらわこごともろお") for last in STEM_ENDINGS]
_OKURIGANA = f"(?:[{HIRAGANA}]?[{STEM_ENDINGS}]|っ)?"
_TWO_KANJI = re.compile(f"([{KANJI}]){_OKURIGANA}([{KANJI}]){_OKURIGANA}")
_LONGEST = 6


def same_sound_steps(engine: Engine, text: QueryText) -> Iterator[Step]:
    if _pairs_okurigana(engine):
        return
    for start, end in product(text.cuts, repeat=2):
        if 2 <= end - start <= _LONGEST and (word := _TWO_KANJI.fullmatch(text.outline, start, end)):
            yield from (Step(start, end, units(form), Kind.OKURIGANA) for form in _forms(engine, *word.group(0, 1, 2)))


@lru_cache(maxsize=8)
def _pairs_okurigana(engine: Engine) -> bool:
    entries = engine.model.lexicon.entries_of("引越し")
    nouns = (engine.describe(entry, "引越し") for entry, tag in entries if engine.roles[tag] & Role.NOUN)
    return any(noun.standard != "引越し" for noun in nouns)


@lru_cache(maxsize=8192)
def _forms(engine: Engine, typed: str, first: str, second: str) -> list[str]:
    """Returns the other spellings with these two kanji that are read as the typed one is."""
    sounds = {}
    for left, right in product(_stems(engine, first), _stems(engine, second)):
        joined = {one + other for one in _readings(engine, left) for other in _readings(engine, right)}
        has_okurigana = len(left) > 1 and len(right) > 1
        sounds[left + right] = _readings(engine, left + right) or (joined if has_okurigana else set())
    own = sounds.get(typed, set())

    def is_same_word(form: str) -> bool:
        if own and sounds[form]:
            return not own.isdisjoint(sounds[form])
        # A spelling that the dictionary lacks is taken for a known one with all its okurigana, if it shortens that.
        full, short = (typed, form) if own else (form, typed)
        return bool(sounds.get(full)) and full[1] != second and full[-1] != second and set(short) < set(full)

    return [form for form in sounds if form != typed and is_same_word(form)]


@lru_cache(maxsize=8192)
def _stems(engine: Engine, kanji: str) -> list[str]:
    return [kanji, kanji + "っ", *(kanji + ending for ending in _ENDINGS if _readings(engine, kanji + ending))]


def _readings(engine: Engine, word: str) -> set[str]:
    entries = engine.model.lexicon.entries_of(word)
    roles = Role.NOUN if is_kanji(word[-1]) else Role.NOUN | Role.VERB
    kept = (entry for entry, tag in entries if engine.roles[tag] & roles and not engine.roles[tag] & Role.NAME)
    return {engine.listed_reading(entry, word) for entry in kept} - {""}
