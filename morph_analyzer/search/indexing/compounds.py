"""Finds the real words inside a noun that the dictionary holds whole.

The model thinks 猫 in 子猫 as unlikely as パン in ルパン. The dictionary can tell them apart:
子猫 is read as the noun 子 and then the noun 猫, and no such pair makes ルパン. A model may list such
compounds; the cuts of the others, and of unknown words, are inferred from the lexicon.
"""

from functools import lru_cache
from typing import NamedTuple

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.text.scripts import is_kana, is_katakana, sounds_chinese, unvoiced

# What a part weighs, as a share of its compound.
_PART = 0.1
# The most that an inferred part weighs if the model lists its compounds, and not this one.
_UNLISTED = 0.015
# A kanji in its Chinese reading may be a word (肉 in 牛肉), but more often it is only a root (社 in 会社).
_ROOT = 0.004
# Where a word that no dictionary has might part, as a name does from its ending.
_GUESS = 2e-4
_LONGEST_COMPOUND = 24
_NAME_OR_NUMERAL = Role.NAME | Role.NUMERAL


class Cut(NamedTuple):
    """A place inside a compound, with the least probabilities that a word ends there and that one starts there."""

    offset: int
    end_weight: float
    start_weight: float


_GUESSED_CUTS = [Cut(offset, _GUESS, _GUESS) for offset in range(_LONGEST_COMPOUND)]


class Compounds:
    """Readings are compared without their first voicing mark, which a compound may add: 本 + タナ is ホンダナ."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._noun_readings = lru_cache(maxsize=50_000)(self._look_up)

    def cuts(self, surface: str, entry: int, tag: int, readings: list[str]) -> tuple[Cut, ...]:
        roles = self._engine.roles[tag]
        if not roles & Role.NOUN or len(surface) > _LONGEST_COMPOUND or surface.isascii():
            return ()
        if is_katakana(surface):
            cuts = self._loanword_cuts(surface)
        elif any(readings) and not is_kana(surface):
            cuts = self._cuts_by_reading(surface, readings, is_name=bool(roles & _NAME_OR_NUMERAL))
        else:
            cuts = []
        if self._engine.model.parts is not None and entry >= 0:
            cuts = [Cut(offset, min(end, _UNLISTED), min(start, _UNLISTED)) for offset, end, start in cuts]
        if parts := self._engine.parts_of(entry, surface):
            # Of two characters, the first only modifies the second: 子猫 is a 猫, but not a 子.
            cuts.append(Cut(len(parts[0]), _PART if len(surface) > 2 else _UNLISTED, _PART))
        if entry == UNKNOWN_ENTRY:
            cuts += _GUESSED_CUTS[2 : len(surface) - 1]
        return tuple(cuts)

    def _cuts_by_reading(self, surface: str, readings: list[str], is_name: bool) -> list[Cut]:
        cuts = []
        for offset in range(1, len(surface)):
            left, right = surface[:offset], surface[offset:]
            if self._is_known(left) and self._is_known(right):
                starts = [part for part in self._noun_readings(left) for whole in readings if _starts(whole, part)]
                ends = [part for part in self._noun_readings(right) for whole in readings if _ends(whole, part)]
                # Of two roots, the second is what the compound is a kind of: 牛肉 is 肉, but 肉食 is not.
                is_modifier = len(surface) == 2 and all(sounds_chinese(readings[0][len(part) :]) for part in starts)
                if starts or ends:
                    end_weight = _weight(left, starts, 0 if is_name or is_modifier else _ROOT)
                    cuts.append(Cut(offset, end_weight, _weight(right, ends, 0 if is_name else _ROOT)))
        return cuts

    def _loanword_cuts(self, surface: str) -> list[Cut]:
        """Cuts a katakana word where both halves are nouns.

        Any two kana spell some noun. So a half that short is weak evidence for the other one (ウイ|スキー), and a word
        of four kana is not cut at all (アル|バム).
        """
        return [
            Cut(offset, _PART if len(surface) - offset > 2 else _ROOT, _PART if offset > 2 else _ROOT)
            for offset in range(2, len(surface) - 1 if len(surface) > 4 else 0)
            if self._noun_readings(surface[:offset]) and self._noun_readings(surface[offset:])
        ]

    def _is_known(self, surface: str) -> bool:
        return len(surface) == 1 or self._engine.model.lexicon.trie.get(surface) >= 0

    def _look_up(self, surface: str) -> tuple[str, ...]:
        """Returns the readings of a surface as a noun.

        Nearly any single kanji or string of kana is somebody's name, so those do not count as names.
        """
        readings: list[str] = []
        rarer: list[str] = []
        for entry, tag in self._engine.model.lexicon.entries_of(surface):
            roles = self._engine.roles[tag]
            is_telling = not roles & _NAME_OR_NUMERAL or (len(surface) > 1 and not is_kana(surface))
            if roles & Role.NOUN and is_telling:
                likeliest, *others = (each.reading for each in self._engine.homographs(entry, surface))
                readings += [likeliest, *(reading for reading in others if not sounds_chinese(reading))]
                rarer += others
            elif roles & Role.NOUN_SUFFIX and len(surface) == 1:
                rarer.append(self._engine.describe(entry, surface).reading)
        # A native word keeps its meaning in its other readings: 魚 in 金魚, 雷 in 落雷.
        if not all(map(sounds_chinese, readings)):
            readings += rarer
        return tuple(unvoiced(reading) for reading in dict.fromkeys(readings) if reading)


def _starts(whole: str, part: str) -> bool:
    return len(whole) > len(part) and unvoiced(whole).startswith(part)


def _ends(whole: str, part: str) -> bool:
    return len(whole) > len(part) and unvoiced(whole[-len(part) :]) == part


def _weight(part: str, readings: list[str], as_a_root: float) -> float:
    if not readings or (len(part) == 1 and is_kana(part)):
        return 0
    if len(part) == 1 and all(map(sounds_chinese, readings)):
        return as_a_root
    return _PART
