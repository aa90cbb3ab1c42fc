"""Finds which of its readings each word has, given only the kana of the whole sentence."""

import re
from collections.abc import Sequence
from functools import lru_cache

from morph_analyzer.context.choosing import PathWord
from morph_analyzer.text.scripts import is_kana, to_katakana

# Kana as spelt and as spoken differ in long vowels, in the particles は, へ and を, and in ヂ and ヅ.
_SPOKEN = {
    **{vowel: f"[{vowel}ー]" for vowel in "アイウエァィゥェォ"},
    "オ": "[オヲー]",
    "ー": "[ーアイウエオ]",
    "ヲ": "[ヲオ]",
    "ヂ": "[ヂジ]",
    "ヅ": "[ヅズ]",
}
_PARTICLES = {"ハ": "[ハワ]", "ヘ": "[ヘエ]"}
_NOT_KANA = re.compile("[^ァ-ヺー]")
_MOST_KANA_A_CHARACTER = 5
_MOST_MISSES = 4


def align(words: Sequence[PathWord], kana: str) -> list[set[str]]:
    """Returns each word's readings that fit, or none where that is in doubt.

    A word may miss, taking any kana. The alignment with the fewest misses wins, and the words beside a miss are in
    doubt too, unless the miss is a number, whose reading no lexicon holds.
    """
    kana = _NOT_KANA.sub("", to_katakana(kana))
    # Most sentences need no miss, and are aligned much sooner without.
    found = _search(words, kana, may_miss=False) or _search(words, kana, may_miss=True) or [set() for _ in words]
    is_sure = [True, *(bool(fit) or word.is_numeral for word, fit in zip(words, found, strict=True)), True]
    is_trusted = is_sure.count(False) <= _MOST_MISSES
    return [fit if is_trusted and all(is_sure[at : at + 3]) else set() for at, fit in enumerate(found)]


def _search(words: Sequence[PathWord], kana: str, may_miss: bool) -> list[set[str]] | None:
    # After each word, for each offset in the kana: the fewest misses, the offset before, and the readings between.
    steps: list[dict[int, tuple[int, int, set[str]]]] = [{0: (0, 0, set())}]
    for word in words:
        patterns = _patterns(word)
        least = min(misses for misses, _, _ in steps[-1].values())
        step: dict[int, tuple[int, int, set[str]]] = {}
        for start, (misses, _, _) in steps[-1].items():
            if misses > least + 1:
                continue
            fitting: dict[int, set[str]] = {}
            for reading, pattern in patterns:
                if match := pattern.match(kana, start):
                    fitting.setdefault(match.end(), set()).add(reading)
            if may_miss or word.is_numeral:
                for end in range(start, min(start + _longest(word), len(kana)) + 1):
                    fitting.setdefault(end, set())
            for end, fit in fitting.items():
                if end not in step or misses + (not fit) < step[end][0]:
                    step[end] = misses + (not fit), start, fit
        if not step:
            return None
        steps.append(step)
    if len(kana) not in steps[-1]:
        return None
    found, end = [], len(kana)
    for step in reversed(steps[1:]):
        _, end, fit = step[end]
        found.append(fit)
    return found[::-1]


def _longest(word: PathWord) -> int:
    return len(word.surface) * (1 if is_kana(word.surface) else _MOST_KANA_A_CHARACTER)


@lru_cache(maxsize=100_000)
def _patterns(word: PathWord) -> list[tuple[str, re.Pattern[str]]]:
    """Returns each of the word's readings with the kana that it may sound as. Only a symbol may be silent."""
    readings = {option.details[1] for option in word.options}
    readings = readings - {""} if word.surface.isalnum() else readings | {""}
    spoken = _SPOKEN | _PARTICLES if is_kana(word.surface) else _SPOKEN
    sounds = {reading: [spoken.get(kana, kana) for kana in _NOT_KANA.sub("", reading)] for reading in sorted(readings)}
    return [(reading, re.compile("".join(sound))) for reading, sound in sounds.items()]
