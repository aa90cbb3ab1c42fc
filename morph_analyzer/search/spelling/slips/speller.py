"""Decides which stretches of a text are slips: those that no document has, but for which there is a candidate."""

import heapq
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.query_text import QueryText, QueryWord
from morph_analyzer.search.postings.units import Units
from morph_analyzer.search.spelling.slips import candidates
from morph_analyzer.search.spelling.slips.indexed_words import IndexedWords
from morph_analyzer.search.spelling.slips.sounds import sounds_of_words
from morph_analyzer.text.folding import FoldedText
from morph_analyzer.text.scripts import KATAKANA, is_hiragana, kanji_in

# These match a text's outline, in which a Latin word is one letter.
_ROMAJI = re.compile("(?<![0-9./@_])[a-z](?:[-ー']+[a-z])*[-ー]?(?![0-9./@_])")
_LATIN_WORD = re.compile("[a-z]")
_KATAKANA_RUN = re.compile(f"[{KATAKANA}ー]{{3,}}")
_SHORTEST_KANA_SLIP = 3
_SHORTEST_LATIN_SLIP = 3
_LONGEST_SLIP = 40
_MOST_WORDS_IN_A_SLIP = 4
# A text of up to this many characters may be one slip, even if the model sees particles in it: はい列.
_LONGEST_WHOLE_SLIP = 8
_MOST_CANDIDATES = 5

Finder = Callable[[IndexedWords], candidates.Candidates]


class Slip(NamedTuple):
    """A range of a text's characters, and the texts that may have been meant with their scores, best first."""

    start: int
    end: int
    meant: list[tuple[str, float]]


class _Suspect(NamedTuple):
    """A range of a text's units, and the way to find its candidates in a field."""

    start: int
    end: int
    find: Finder


class Speller:
    """Mends text from the words of some fields. A text that any of them has is no slip."""

    def __init__(self, fields: Sequence[IndexedWords]) -> None:
        self._fields = fields
        self._language = fields[0].language

    def slips(self, typed: str) -> list[Slip]:
        """Returns the slips in order. They do not overlap, and none holds white space."""
        return [
            slip._replace(start=run.start() + slip.start, end=run.start() + slip.end)
            for run in re.finditer(r"\S+", typed)
            for slip in sorted(self._slips_in_run(run[0]))
        ]

    def _slips_in_run(self, typed: str) -> Iterator[Slip]:
        text, units = self._language.read(typed), Units(FoldedText(typed))
        settled: set[int] = set()
        for start, end, find in (*self._latin(text), *self._katakana(text), *self._runs_of_words(text)):
            spelt = text.spelt(start, end)
            if len(spelt) > _LONGEST_SLIP or not settled.isdisjoint(range(start, end)):
                continue
            # Most suspects have no candidate, and that is quicker to learn than whether some spelling of them occurs.
            if meant := self._best(find):
                settled.update(range(start, end))
                if not self._has(spelt):
                    yield Slip(*units.source_range(start, end), meant)

    def _best(self, find: Finder) -> list[tuple[str, float]]:
        scores: dict[str, float] = defaultdict(float)
        for field in self._fields:
            for text, score in find(field):
                scores[text] = max(scores[text], score)
        return heapq.nlargest(_MOST_CANDIDATES, sorted(scores.items()), lambda each: each[1])

    def _has(self, text: str) -> bool:
        return any(field.has(text) for field in self._fields)

    def _has_words(self, *words: str) -> bool:
        return any(field.has_words(list(words)) for field in self._fields)

    def _latin(self, text: QueryText) -> Iterator[_Suspect]:
        for run in _ROMAJI.finditer(text.outline):
            letters = text.spelt(*run.span())
            if run.end() - run.start() > 1:
                yield _Suspect(*run.span(), partial(candidates.romaji_conversions, typed=letters))
            for at in (word.start() for word in _LATIN_WORD.finditer(text.outline, *run.span())):
                word = text.units[at]
                if len(word) >= _SHORTEST_LATIN_SLIP and word.isalpha() and not self._has_words(word):
                    yield _Suspect(at, at + 1, partial(_latin_candidates, typed=word))

    def _katakana(self, text: QueryText) -> Iterator[_Suspect]:
        for run in _KATAKANA_RUN.finditer(text.outline):
            start, end = run.span()
            if end - start > _LONGEST_SLIP or self._has_words(run[0]):
                continue
            yield _Suspect(start, end, partial(candidates.kana_neighbours, typed=run[0]))
            # The model cuts a mistyped compound anywhere, so the field's own words are taken off its ends.
            firsts = self._covered(run[0], from_end=False)
            lasts = self._covered(run[0], from_end=True)
            if len(run[0]) in firsts or self._has(run[0]):
                continue
            for first, last in sorted(((first, last) for first in firsts for last in lasts), key=sum)[1:]:
                if len(rest := run[0][first : len(run[0]) - last]) >= _SHORTEST_KANA_SLIP:
                    beside = run[0][:first], run[0][len(run[0]) - last :]
                    yield _Suspect(start + first, end - last, partial(_part_candidates, typed=rest, beside=beside))

    def _covered(self, run: str, from_end: bool) -> list[int]:
        """Returns how many characters from one end of the run can be covered with indexed words, from 0 up."""
        reached = [0]
        for cut in range(2, len(run) + 1):
            pieces = (run[-cut:][: cut - done] if from_end else run[done:cut] for done in reached if cut - done > 1)
            if any(map(self._has_words, pieces)):
                reached.append(cut)
        return reached

    def _runs_of_words(self, text: QueryText) -> Iterator[_Suspect]:
        """Yields the longest runs first, since their other words tell which of several homophones was meant."""
        read = list(zip(text.words, text.readings, strict=True))
        runs = [read] if len(text.units) <= _LONGEST_WHOLE_SLIP else []
        for is_content, group in groupby(read, lambda each: not each[0].roles & (Role.GRAMMAR | Role.NUMERAL)):
            compound = list(group) if is_content else []
            for size in range(min(len(compound), _MOST_WORDS_IN_A_SLIP), 0, -1):
                runs += [compound[first : first + size] for first in range(len(compound) - size + 1)]
        for run in dict.fromkeys(map(tuple, runs)):
            if run and (find := self._finder(run, is_whole=len(run) == len(read))):
                yield _Suspect(run[0][0].start, run[-1][0].end, find)

    def _finder(self, run: Sequence[tuple[QueryWord, str]], is_whole: bool) -> Finder | None:
        engine, words = self._language.engine, [word for word, _ in run]
        surfaces = [word.surface for word in words]
        typed = "".join(surfaces)
        if is_hiragana(typed.replace("ー", "")):
            may_be_name = is_whole or all(
                word.roles & Role.NOUN and not word.roles & Role.FUNCTION_WORD for word in words
            )
            if len(typed) < _SHORTEST_KANA_SLIP or not may_be_name or self._has(typed):
                return None
            return partial(candidates.kana_neighbours, typed=typed)
        if len(typed) < 2 or not kanji_in(typed) or self._has_words(*surfaces):
            return None
        if len(words) == 1 and (lemma := engine.describe(words[0].entry, typed).lemma) != typed:
            return partial(candidates.inflected_conversions, typed=typed, lemma=lemma)
        sounds = sounds_of_words(engine, [(word.surface, reading) for word, reading in run])
        if all(len(surface) > 1 and self._has_words(surface) for surface in surfaces):
            # Most such runs are right, and only not side by side in any document, so they get little time.
            if len(words) > 2:
                return None
            sounds = {sound: weight for sound, weight in sounds.items() if weight == 1}
        is_one_word = bool(engine.model.lexicon.entries_of(typed))
        if is_one_word and len(words) > 1:
            sounds = sounds_of_words(engine, [(typed, "")]) | sounds
        return partial(candidates.conversions, typed=typed, sounds=sounds, is_one_word=is_one_word)


def _latin_candidates(words: IndexedWords, typed: str) -> candidates.Candidates:
    yield from candidates.romaji_conversions(words, typed)
    yield from candidates.latin_neighbours(words, typed)


def _part_candidates(words: IndexedWords, typed: str, beside: tuple[str, str]) -> candidates.Candidates:
    """Short words occur by chance inside an absent name, so beside those the mended compound must occur whole."""
    is_chance = any(0 < len(part) < 4 for part in beside) or len(typed) < 4
    for word, score in candidates.kana_neighbours(words, typed):
        if not is_chance or words.has(word.join(beside)):
            yield word, score
