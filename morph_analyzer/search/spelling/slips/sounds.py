"""The sounds that a person may have typed to get a text."""

import heapq
import re
from collections.abc import Iterable, Iterator
from itertools import combinations, islice

from morph_analyzer.engine import Engine
from morph_analyzer.text.romaji import romaji_to_kana
from morph_analyzer.text.scripts import is_kana, is_kanji, to_katakana

# The weight of a word's reading other than its likeliest.
_OTHER_READING = 0.3
_MOST_SOUNDS = 24
_MAY_BE_LONG = re.compile("[クグスズツフユュオコゴソゾトドノホボポモヨロョ](?![ァィェォャュョウーン])")


def sounds_of_words(engine: Engine, words: Iterable[tuple[str, str]]) -> dict[str, float]:
    """Returns the readings of a run of words, weighted up to 1. Each word comes with its likeliest reading, or ""."""
    sounds = {"": 1.0}
    for surface, likeliest in words:
        readings = _readings(engine, surface, likeliest)
        joined = [(head * last, start + end) for start, head in sounds.items() for end, last in readings.items()]
        sounds = {sound: weight for weight, sound in reversed(heapq.nlargest(_MOST_SOUNDS, joined))}
    return sounds


def sounds_of_romaji(letters: str) -> list[str]:
    """Returns what the letters spell in katakana, if anything. An n may be read in two ways: kinyuu, gennin, onna."""
    spellings = letters, re.sub("nn", "n'", letters), re.sub("(?<=[aiueo])n(?=y)", "n'", letters)
    converted = (romaji_to_kana(spelling) for spelling in spellings)
    sounds = (kana + ("ん" if rest == "n" else rest) for kana, rest in converted)
    return list(dict.fromkeys(to_katakana(sound) for sound in sounds if is_kana(sound)))


def with_long_vowels(sound: str) -> Iterator[str]:
    """Yields the sound with the long vowels that romaji often leaves out, the fewest first: トウキョウ for tokyo."""
    places = [kana.end() for kana in _MAY_BE_LONG.finditer(sound)]
    choices = (chosen for count in range(1, len(places) + 1) for chosen in combinations(places, count))
    for chosen in islice(choices, _MOST_SOUNDS):
        longer = "".join([kana + "ウ" * (end in chosen) for end, kana in enumerate(sound, 1)])
        yield from dict.fromkeys((longer, longer.replace("オウ", "オオ")))


def _readings(engine: Engine, surface: str, likeliest: str) -> dict[str, float]:
    if is_kana(surface):
        return {to_katakana(surface): 1.0}
    entries = engine.model.lexicon.entries_of(surface)
    if not entries and len(surface) > 1 and is_kanji(surface):
        return sounds_of_words(engine, [(kanji, "") for kanji in surface])
    readings = [each.reading for entry, _ in entries for each in engine.homographs(entry, surface)]
    # The likeliest reading of a lone kanji says little about its reading in a wrong conversion.
    weight = 1.0 if len(surface) == 1 else _OTHER_READING
    return dict.fromkeys(filter(None, readings), weight) | ({likeliest: 1.0} if likeliest else {})
