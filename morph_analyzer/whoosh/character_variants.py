"""The spellings of a query that follow from its characters alone."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain

from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY
from morph_analyzer.whoosh import terms
from morph_analyzer.whoosh.kinds import Kind
from morph_analyzer.whoosh.numerals import find_numbers
from morph_analyzer.whoosh.query_text import QueryText
from morph_analyzer.whoosh.scripts import (
    HIRAGANA,
    KATAKANA,
    is_kana,
    is_kanji,
    is_katakana,
    to_hiragana,
    to_katakana,
    unvoiced,
    voiced,
)
from morph_analyzer.whoosh.spellings import Step, term, unit, units

NAME_SEPARATORS = "・=゠"
_APOSTROPHES = "'’"
_DASHES = "-─━~"
# A shorter stem is another word: スタ and スター, ミラ and ミラー.
_SHORTEST_STEM = 3
_KANA_RUN = re.compile(f"[{HIRAGANA}][{HIRAGANA}ー]+|[{KATAKANA}][{KATAKANA}ー]+")
# Between kanji, as in 霞ヶ関 and 三ヵ月, these are one.
_LINKING_KANA = "ヶケヵカかが"
_HYPHENATED = re.compile("[a-z]-[a-z]")
_LONGEST_HYPHENATED = 12
_OLD_KANA = {"ゐ": "い", "ゑ": "え", "ヰ": "イ", "ヱ": "エ"}


def character_steps(text: QueryText) -> Iterator[Step]:
    for rule in (_kanji, _iteration_marks, _numerals, _separators):
        yield from rule(text)
    if not is_kanji(text.outline):
        for rule in (_long_vowels, _kana, _hyphens, _apostrophes):
            yield from rule(text)


def soft_places(text: QueryText) -> list[int]:
    """Where a name might have a space or a dot: between words, with two units on each side, or in an unknown word."""
    starts = (range(word.start, word.end if word.entry == UNKNOWN_ENTRY else word.start + 1) for word in text.words)
    return sorted({*chain(*starts), *range(2, len(text.units) - 1)} - {0})


@cache
def _kanji_forms() -> dict[str, str]:
    from morph_analyzer.whoosh.kanji_forms import GROUPS

    return {kanji: group for group in GROUPS.split() for kanji in group}


def _kanji(text: QueryText) -> Iterator[Step]:
    for at, typed in enumerate(text.units):
        for form in _kanji_forms().get(typed, "").replace(typed, ""):
            yield Step(at, at + 1, unit(form), Kind.KANJI)


def _iteration_marks(text: QueryText) -> Iterator[Step]:
    for at in range(1, len(text.units)):
        before, typed = text.units[at - 1 : at + 1]
        forms = []
        if typed in ("々", "〻"):
            forms = [before, *"々〻".replace(typed, "")]
        elif typed == before and is_kanji(typed):
            forms = ["々", "〻"]
        elif typed in ("ゝ", "ヽ"):
            forms = [before, unvoiced(before)]
        elif typed in ("ゞ", "ヾ"):
            forms = [voiced(before)]
        elif is_kana(typed) and typed != "ー" and unvoiced(typed) == unvoiced(before):
            plain, voicing = "ヽヾ" if is_katakana(typed) else "ゝゞ"
            forms = [plain] if typed == unvoiced(typed) else [voicing] if typed == voiced(typed) else []
        yield from (Step(at, at + 1, unit(form), Kind.ITERATION) for form in forms)


def _long_vowels(text: QueryText) -> Iterator[Step]:
    shape = text.outline
    word_ends = {word.end for word in text.words}
    for at in range(1, len(shape) + 1):
        typed = shape[at : at + 1]
        if not is_kana(shape[at - 1]):
            continue
        follows_stem = at >= _SHORTEST_STEM and is_katakana(shape[at - _SHORTEST_STEM : at])
        if typed == "ー":
            yield from (Step(at, at + 1, unit(dash), Kind.LONG_VOWEL) for dash in _DASHES)
            if follows_stem and at + 1 in word_ends:
                yield Step(at, at + 1, None, Kind.LONG_VOWEL)
        elif typed and typed in _DASHES:
            yield Step(at, at + 1, unit("ー"), Kind.LONG_VOWEL)
        elif follows_stem and at in word_ends and shape[at - 1] != "ー":
            yield Step(at, at, unit("ー"), Kind.LONG_VOWEL)


def _kana(text: QueryText) -> Iterator[Step]:
    shape = text.outline
    stretches = {run.span() for run in _KANA_RUN.finditer(shape)}
    stretches |= {(word.start, word.end) for word in text.words if _KANA_RUN.fullmatch(word.surface)}
    for start, end in sorted(stretches):
        typed = shape[start:end]
        other = to_hiragana(typed) if is_katakana(typed) else to_katakana(typed)
        # Hiragana and short runs must be one word, or シテ would find し|て, after reading half the index.
        is_word = is_katakana(typed) or len(typed) <= 3
        yield Step(start, end, term(terms.word(other)) if is_word else units(other), Kind.KANA)
    for at, typed in enumerate(shape):
        if typed in _OLD_KANA:
            yield Step(at, at + 1, unit(_OLD_KANA[typed]), Kind.KANA)
        elif at and typed in _LINKING_KANA and is_kanji(shape[at + 1 : at + 2]) and not is_kana(shape[at - 1]):
            # Two particles are not each other's variants: 雨が降る, 雨か雪.
            forms = _LINKING_KANA if is_katakana(typed) else "ヶケヵカ"
            yield from (Step(at, at + 1, unit(form), Kind.KANA) for form in forms if form != typed)


def _numerals(text: QueryText) -> Iterator[Step]:
    inside: set[int] = set()
    for start, end, digits in find_numbers(text.folded):
        first, last = text.positions[start], text.positions[end - 1]
        inside.update(range(first, last + 1))
        yield Step(first, last + 1, unit(digits), Kind.NUMERAL)
        yield Step(first, last + 1, term(terms.number(digits)), Kind.NUMERAL)
    for at, typed in enumerate(text.units):
        if typed.isdecimal() and at not in inside:
            yield Step(at, at + 1, term(terms.number(typed)), Kind.NUMERAL)


def _separators(text: QueryText) -> Iterator[Step]:
    typed = text.units
    for at in soft_places(text):
        if typed[at] in NAME_SEPARATORS:
            if at + 1 < len(typed) and not typed[at + 1].isascii():
                yield Step(at, at + 1, None, Kind.SEPARATOR)
        elif typed[at] == "-":
            if at + 1 < len(typed) and _is_model_number(typed[at - 1], typed[at + 1]):
                yield Step(at, at + 1, None, Kind.SEPARATOR)
        elif _is_model_number(typed[at - 1], typed[at]):
            yield Step(at, at, unit("-"), Kind.SEPARATOR)
        elif not typed[at].isascii():
            yield from (Step(at, at, unit(separator), Kind.SEPARATOR) for separator in NAME_SEPARATORS)


def _hyphens(text: QueryText) -> Iterator[Step]:
    """Wi-Fi and WiFi."""
    for at, typed in enumerate(text.units):
        if typed.isalpha() and 3 <= len(typed) <= _LONGEST_HYPHENATED:
            for cut in range(1, len(typed) - 1):
                yield Step(at, at + 1, units((typed[:cut], "-", typed[cut:])), Kind.SEPARATOR)
        elif typed == "-" and at and _HYPHENATED.fullmatch(text.outline, at - 1, at + 2):
            yield Step(at - 1, at + 2, unit(text.units[at - 1] + text.units[at + 1]), Kind.SEPARATOR)


def _apostrophes(text: QueryText) -> Iterator[Step]:
    """Which of the two a text has depends on the editor, so neither ranks lower."""
    for at, typed in enumerate(text.units):
        if typed in _APOSTROPHES:
            yield Step(at, at + 1, unit(_APOSTROPHES.replace(typed, "")))


def _is_model_number(before: str, after: str) -> bool:
    return (before + after).isascii() and (before + after).isalnum() and before.isdigit() != after.isdigit()
