"""What a text may have in the middle of a word or a title: symbols, a reading in brackets, drawn-out vowels, spaces."""

import re
from collections.abc import Iterator
from functools import partial

from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.postings.occurrences import Occurrences, union
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.spelling.character_variants import soft_places
from morph_analyzer.search.spelling.graph import (
    CLOSED,
    MAY_HAVE_SPACE,
    SPACED,
    Finder,
    Insertion,
    OneUnit,
    Step,
    UnitRun,
    any_unit,
    join_units,
    rarest_first,
    shared,
    unit,
    units,
)
from morph_analyzer.text.scripts import HIRAGANA, KANJI, KATAKANA, is_kana, is_kanji, to_katakana

# Signs with a meaning of their own are not among them: ×, →, ※, and ○, which hides a character.
_DECORATIONS = "☆★♪♫♬♡♥❤❣♠♤♣♧♦♢◆◇✩✪✫✭✮✯✰✦✧✨⭐✿❀❁†‡∞♭♯®©"
_DECORATION_RUN = re.compile(f"(?<=[^{_DECORATIONS}])[{_DECORATIONS}]+(?=[^{_DECORATIONS}])")
_MOST_REPEATS = 30

_OPENING, _CLOSING = "(《〈〔[【", ")》〉〕]】"
_LONGEST_READING = 16
# Longer lists of brackets would crowd each other out of the cache, and be read whole for every query.
_MOST_CACHED_BRACKET_BYTES = 2 << 20
_BRACKETED_READING = re.compile(
    f"(?<=[{KANJI}])[{re.escape(_OPENING)}][{HIRAGANA}{KATAKANA}ー・]+[{re.escape(_CLOSING)}]"
)
_HIRAGANA = "".join(map(chr, range(ord("ぁ"), ord("ゖ") + 1)))
_READING_SCRIPTS = (_HIRAGANA + "ー・", to_katakana(_HIRAGANA) + "ー・")

_SHORTEST_SPACED_LATIN = 4


def interruption_steps(text: QueryText) -> Iterator[Step | Insertion]:
    if len(text.units) > 1:
        for rule in (_decorations, _bracketed_readings, _drawn_out_vowels):
            yield from rule(text)
    yield from _spaced_out(text)


def _decorations(text: QueryText) -> Iterator[Step | Insertion]:
    """きらきら☆ステージ."""
    symbols = partial(_repeat, any_unit(_DECORATIONS), MAY_HAVE_SPACE)
    places = set(soft_places(text))
    for run in _DECORATION_RUN.finditer(text.outline):
        yield Step(*run.span(), None, Kind.SEPARATOR)
        yield Step(*run.span(), unit("・"), Kind.SEPARATOR)
        places.add(run.start())
    for at in sorted(places):
        # Two numbers do not make one, and two lone characters too often make a word by chance.
        if len(text.folded) > 2 and not text.outline[at - 1 : at + 1].isdecimal():
            yield Insertion(at, symbols, Kind.SEPARATOR | Kind.GUESS)


def _drawn_out_vowels(text: QueryText) -> Iterator[Step | Insertion]:
    """セール, セーーール and セ〜〜ル."""
    shape = text.outline
    for run in re.finditer("[ー~]+", shape):
        start, end = run.span()
        is_inside = bool(is_kana(shape[end : end + 1]))
        if start and is_kana(shape[start - 1]) and (is_inside or "~" not in run[0]):
            if end > start + 1:
                yield Step(start + 1, end, None, Kind.LONG_VOWEL)
            yield Insertion(
                end, partial(_repeat, any_unit("ー~") if is_inside else unit("ー"), CLOSED), Kind.LONG_VOWEL
            )


def _repeat(find: Finder, gaps: tuple[int, ...], found: Occurrences, source: Source) -> Occurrences:
    marks = find(source)
    longer: list[Occurrences] = []
    while len(longer) < _MOST_REPEATS and (found := found.followed_by(marks, gaps=gaps)):
        longer.append(found)
    return union(longer)


def _bracketed_readings(text: QueryText) -> Iterator[Step | Insertion]:
    """黄昏(たそがれ)の約束."""
    shape, cuts = text.outline, text.cuts
    typed = {reading.end(): reading.start() for reading in _BRACKETED_READING.finditer(shape)}
    yield from (Step(start, end, None, Kind.READING) for end, start in typed.items())
    for at in range(1, len(shape)):
        ends_kanji = is_kanji(shape[at - 1]) and (at in cuts or not is_kanji(shape[at]))
        if at in typed or (ends_kanji and shape[at] not in _OPENING):
            yield Insertion(at, partial(_skip_reading, text.units[at : at + 2]), Kind.READING)


def _brackets(brackets: str, source: Source, found: Occurrences, distance: int) -> Occurrences:
    """Returns at least the brackets that start up to `distance` units after the end of one of `found`."""
    whole = source.whole
    size = whole.cached(("bytes", brackets), lambda: sum(map(whole.list_size, map(terms.unit, brackets))), lambda _: 0)
    if size <= _MOST_CACHED_BRACKET_BYTES:
        return any_unit(brackets)(source)
    return OneUnit(brackets)(source.near(found, 1, found.longest_span + distance))


def _skip_reading(following: list[str], found: Occurrences, source: Source) -> Occurrences:
    opened = found.followed_by(_brackets(_OPENING, source, found, 0), gaps=MAY_HAVE_SPACE)
    if not opened:
        return opened
    closing = _brackets(_CLOSING, source, opened, _LONGEST_READING)
    # Kana have the longest lists, so they are read only where the keyword goes on after a closing bracket.
    rest = units(following)(source.near(opened, 1, opened.longest_span + _LONGEST_READING + 1))
    opened = opened.shortly_before(rest, _LONGEST_READING + 1)
    opened = opened and opened.shortly_before(closing.followed_by(rest), _LONGEST_READING)
    closed = []
    for script in _READING_SCRIPTS if opened else ():
        near, inside = source.near(opened, 1, opened.longest_span + _LONGEST_READING), opened
        kana = union(near.occurrences(terms.unit(letter)) for letter in script)
        for _ in range(_LONGEST_READING):
            inside = inside and inside.followed_by(kana, gaps=MAY_HAVE_SPACE)
            closed.append(inside.followed_by(closing))
    return union(closed)


def _spaced_out(text: QueryText) -> Iterator[Step]:
    """請 求 書, as text recognition and justified headings write it."""
    characters = list("".join(text.units))
    if text.folded.isascii() and not (text.folded.isalpha() and len(characters) >= _SHORTEST_SPACED_LATIN):
        return
    for pieces in [text.units] if characters == text.units else [text.units, characters]:
        if len(pieces) > 1:
            yield Step(0, len(text.units), _SpacedRun(pieces, SPACED), Kind.SEPARATOR | Kind.GUESS)


class _SpacedRun(UnitRun):
    def __call__(self, source: Source) -> Occurrences:
        # One space between two characters may just part two words, so there must be another before them.
        first_spaced = 0 if len(self.texts) == 2 else 1
        sought = list(map(terms.unit, self.texts))
        order = sorted(rarest_first(sought, source), key=lambda at: at < first_spaced)
        rarest = sought[order[0]]
        # Few units follow a space, so the search nearly always ends here.
        spaced = shared(("spaced", rarest), lambda whole: whole.occurrences(rarest).after_space())(source)
        found = join_units(sought, order, spaced, self.gaps, source)
        return found if first_spaced else found.after_space()
