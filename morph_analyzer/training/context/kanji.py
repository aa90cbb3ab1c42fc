"""Learns how each kanji is read within a word, from the lexicon's words of one and two kanji."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from morph_analyzer.context.guessing import PLACES, place_of
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.models.model import Model
from morph_analyzer.text.scripts import is_kanji, is_katakana

_ROUNDS = 3
_NEVER_FIRST = "ァィゥェォャュョッンー"
_UNSEEN = 0.01
# How much a kanji's readings in all places count for one place.
_SMOOTHING = 0.05


class ReadWord(NamedTuple):
    surface: str
    reading: str
    is_name: bool


def short_words(model: Model) -> Iterator[ReadWord]:
    """Yields the lexicon's words of one or two kanji, each with its likeliest reading, if that is in kana."""
    codes, nodes = (model.lexicon.trie.arrays[name] for name in ("codes", "nodes"))
    characters = {code: chr(point) for point, code in enumerate(codes.tolist()) if code and is_kanji(chr(point))}
    bases, parents = nodes[:, 0], nodes[:, 1]
    prefixes, surfaces = {0: ""}, list[str]()
    for _ in range(2):
        children = np.flatnonzero(np.isin(parents, list(prefixes)))
        links = zip(
            children.tolist(), parents[children].tolist(), (children - bases[parents[children]]).tolist(), strict=True
        )
        prefixes = {child: prefixes[parent] + characters[code] for child, parent, code in links if code in characters}
        surfaces += prefixes.values()
    for surface in sorted(surfaces):
        for entry, tag in model.lexicon.entries_of(surface):
            lemma, reading, _ = model.details.look_up(entry, surface).likeliest_first[0]
            if is_katakana(reading) and lemma == surface:
                yield ReadWord(surface, reading, bool(roles_of(model.tags[tag]) & Role.NAME))


def learn_kanji(words: Iterable[ReadWord]) -> np.ndarray:
    """Returns `ReadingModel.kanji`. Where a word's reading divides between its kanji is found by EM."""
    words = list(words)
    counts: dict[tuple[str, str], float] = {}
    for _ in range(_ROUNDS):
        placed = defaultdict[tuple[str, str, int], float](float)
        for surface, reading, is_name in words:
            ways = _divisions(surface, reading)
            odds = [prod([counts.get(part, 0) + _UNSEEN for part in way]) for way in ways]
            for way, each in zip(ways, odds, strict=True):
                for at, (kanji, sound) in enumerate(way):
                    placed[kanji, sound, place_of(at == 0, is_name)] += each / sum(odds)
        counts = defaultdict(float)
        for (kanji, sound, _), count in placed.items():
            counts[kanji, sound] += count

    sounds = defaultdict[str, list[str]](list)
    for kanji, sound in sorted(counts):
        # A doubled consonant belongs to one compound, as ガッ does to 学校.
        if not sound.endswith("ッ"):
            sounds[kanji].append(sound)

    def likeliest(kanji: str, place: int) -> str:
        return max(
            sounds[kanji], key=lambda each: placed.get((kanji, each, place), 0) + _SMOOTHING * counts[kanji, each]
        )

    lines = (" ".join([kanji, *(likeliest(kanji, place) for place in range(PLACES))]) for kanji in sounds)
    return np.frombuffer("\n".join(lines).encode(), np.uint8)


def _divisions(surface: str, reading: str) -> list[list[tuple[str, str]]]:
    if len(surface) == 1:
        return [[(surface, reading)]]
    cuts = [cut for cut in range(1, len(reading)) if reading[cut] not in _NEVER_FIRST]
    return [[(surface[0], reading[:cut]), (surface[1], reading[cut:])] for cut in cuts]
