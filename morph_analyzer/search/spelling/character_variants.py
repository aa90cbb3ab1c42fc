"""The spellings of a query that follow from its characters alone."""

import re
from collections.abc import Iterator
from itertools import chain

from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import Step, any_unit, unit, units
from morph_analyzer.search.spelling.number_variants import number_steps
from morph_analyzer.text.scripts import (
    HIRAGANA,
    KANJI,
    KATAKANA,
    is_kana,
    is_kanji,
    is_katakana,
    other_forms,
    unvoiced,
    voiced,
)

_NAME_SEPARATORS = "・=゠·•"
_KATAKANA_SEPARATORS = _NAME_SEPARATORS + "-"
_RULES = "─━"  # Lines for drawing boxes, which serve as dashes in older text.
_APOSTROPHES = "'’"
_DASHES = "-~" + _RULES
# A shorter stem is another word: スタ and スター, ミラ and ミラー.
_SHORTEST_STEM = 3
# Between kanji, as in 霞ヶ関 and 三ヵ月, these are one.
_LINKING_KANA = "ヶケヵカかが"
_LINKING_NO = re.compile(f"(?<=[{KANJI}])[のノ之](?=[{KANJI}])")
_HYPHENATED = re.compile("[a-z][-.][a-z]")
_LONGEST_HYPHENATED = 12
_OLD_KANA = {"ゐ": "い", "ゑ": "え", "ヰ": "イ", "ヱ": "エ"}
_OLD_KANA |= {new: old for old, new in _OLD_KANA.items()}
# The ways to write a foreign sound. A dictionary pairs them for its own words, but not for names.
_SOUNDS = {"ヴァ": "バ", "ヴィ": "ビ", "ヴェ": "ベ", "ヴォ": "ボ", "ヴ": "ブ"}
_SOUNDS |= dict(zip("ァィェォャュ", "アイエオヤユ", strict=True))
_SOUNDS |= {plain: foreign for foreign, plain in _SOUNDS.items()}
_SOUND = re.compile(f"(?=({'|'.join(_SOUNDS)}))")
_SHORTEST_FOREIGN_WORD = 4
_LONG_KATAKANA = re.compile(f"[{KATAKANA}ー]{{{_SHORTEST_FOREIGN_WORD},}}")
_FOREIGN_JOINT = re.compile(f"[{KATAKANA}ーa-z]{{2}}")
_REPEATED_PAIR = re.compile(f"(?=([{KANJI}{HIRAGANA}{KATAKANA}]{{2}})(\\1|々々|〳〵))")


def character_steps(text: QueryText) -> Iterator[Step]:
    for rule in (_kanji, _iteration_marks, _repeated_pairs, number_steps, _separators, _linking_no):
        yield from rule(text)
    if not is_kanji(text.outline):
        for rule in (_long_vowels, _kana_forms, _foreign_sounds, _hyphens, _apostrophes):
            yield from rule(text)


def soft_places(text: QueryText) -> list[int]:
    """Where a name might have a space or a dot: between words, with two units on each side, or in an unknown word."""
    starts = (range(word.start, word.end if word.entry == UNKNOWN_ENTRY else word.start + 1) for word in text.words)
    return sorted({*chain(*starts), *range(2, len(text.units) - 1)} - {0})


def _kanji(text: QueryText) -> Iterator[Step]:
    for at, typed in enumerate(text.units):
        for form in other_forms(typed):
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


def _repeated_pairs(text: QueryText) -> Iterator[Step]:
    """部分々々, いろ〳〵."""
    for found in _REPEATED_PAIR.finditer(text.outline):
        forms = {found[1], "々々", "〳〵"} - {found[2]}
        yield from (Step(*found.span(2), units(form), Kind.ITERATION) for form in sorted(forms))


def _long_vowels(text: QueryText) -> Iterator[Step]:
    shape = text.outline
    word_ends = {word.end for word in text.words}
    for at in range(1, len(shape) + 1):
        typed = shape[at : at + 1]
        if not is_kana(shape[at - 1]):
            continue
        follows_stem = at >= _SHORTEST_STEM and is_katakana(shape[at - _SHORTEST_STEM : at])
        if typed == "ー":
            yield Step(at, at + 1, any_unit(_DASHES), Kind.LONG_VOWEL)
            if follows_stem and at + 1 in word_ends:
                yield Step(at, at + 1, None, Kind.LONG_VOWEL)
        elif typed and typed in _DASHES:
            yield Step(at, at + 1, unit("ー"), Kind.LONG_VOWEL)
        elif follows_stem and at in word_ends and shape[at - 1] != "ー":
            yield Step(at, at, unit("ー"), Kind.LONG_VOWEL)


def _kana_forms(text: QueryText) -> Iterator[Step]:
    """ヱビス and エビス, 霞ヶ関 and 霞が関."""
    shape = text.outline
    for at, typed in enumerate(shape):
        if typed in _OLD_KANA and len(shape) > 1:
            yield Step(at, at + 1, unit(_OLD_KANA[typed]), Kind.KANA)
        elif at and typed in _LINKING_KANA and is_kanji(shape[at + 1 : at + 2]) and not is_kana(shape[at - 1]):
            # Two particles are not each other's variants: 雨が降る, 雨か雪.
            forms = _LINKING_KANA if is_katakana(typed) else "ヶケヵカ"
            yield from (Step(at, at + 1, unit(form), Kind.KANA) for form in forms if form != typed)


def _linking_no(text: QueryText) -> Iterator[Step]:
    """壇ノ浦, 壇の浦 and 壇之浦."""
    for link in _LINKING_NO.finditer(text.outline):
        yield from (Step(*link.span(), unit(form), Kind.KANA | Kind.GUESS) for form in "のノ之" if form != link[0])


def _foreign_sounds(text: QueryText) -> Iterator[Step]:
    """キャノン and キヤノン, ヴェルディ and ベルディ."""
    for run in _LONG_KATAKANA.finditer(text.outline):
        for sound in _SOUND.finditer(text.outline, *run.span()):
            yield Step(*sound.span(1), units(_SOUNDS[sound[1]]), Kind.KANA)


def _separators(text: QueryText) -> Iterator[Step]:
    """A separator may be left out, put in, or be another one."""
    typed, soft = text.units, set(soft_places(text))
    for at in range(1, len(typed)):
        if typed[at] in _KATAKANA_SEPARATORS + _RULES:
            usual = _separators_between(typed[at - 1], typed[at + 1]) if at + 1 < len(typed) else ""
            if typed[at] in usual:
                yield Step(at, at + 1, None, Kind.SEPARATOR)
                yield Step(at, at + 1, any_unit(usual), Kind.SEPARATOR)
            elif typed[at] in "-" + _RULES:
                yield Step(at, at + 1, any_unit("-" + _RULES), Kind.SEPARATOR)
        elif at in soft or (len(typed) > 2 and _FOREIGN_JOINT.fullmatch(text.outline, at - 1, at + 1)):
            usual = _separators_between(typed[at - 1], typed[at])
            if usual and typed[at - 1] not in usual:
                yield Step(at, at, any_unit(usual), Kind.SEPARATOR)


def _separators_between(before: str, after: str) -> str:
    if not (before + after).isascii():
        return _KATAKANA_SEPARATORS if _FOREIGN_JOINT.fullmatch(before[-1] + after[0]) else _NAME_SEPARATORS
    is_model_number = (before + after).isalnum() and before.isdigit() != after.isdigit()
    return "-" + _RULES if is_model_number else ""


def _hyphens(text: QueryText) -> Iterator[Step]:
    """Wi-Fi and WiFi, Node.js and nodejs, USB-C and usbc."""
    for at, typed in enumerate(text.units):
        if typed.isalpha() and 3 <= len(typed) <= _LONGEST_HYPHENATED:
            for cut in range(1, len(typed) - 1):
                yield from (Step(at, at + 1, units((typed[:cut], mark, typed[cut:])), Kind.SEPARATOR) for mark in "-.")
            yield Step(at, at + 1, units((typed[:-1], "-", typed[-1])), Kind.SEPARATOR)
        elif typed in "-." and at and _HYPHENATED.fullmatch(text.outline, at - 1, at + 2):
            yield Step(at - 1, at + 2, unit(text.units[at - 1] + text.units[at + 1]), Kind.SEPARATOR)


def _apostrophes(text: QueryText) -> Iterator[Step]:
    """Which of the two a text has depends on the editor, so neither ranks lower."""
    for at, typed in enumerate(text.units):
        if typed in _APOSTROPHES:
            yield Step(at, at + 1, unit(_APOSTROPHES.replace(typed, "")))
