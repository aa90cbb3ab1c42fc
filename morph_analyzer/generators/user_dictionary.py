"""A user's words, compiled for one model."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from morph_analyzer.generators.user_words import UserWords
from morph_analyzer.lexicon.details import Details, plain_details
from morph_analyzer.lexicon.lexicon import FIRST_USER_ENTRY
from morph_analyzer.lexicon.tags import Tag, nearest_tag
from morph_analyzer.lexicon.trie import build_trie
from morph_analyzer.lexicon.user_word import UserWord
from morph_analyzer.text.folding import fold


class UserDictionary:
    """Compiles user words for the generator, and keeps their tags and readings. Of duplicates, the later wins."""

    def __init__(self, words: Sequence[UserWord], tags: Sequence[Tag]) -> None:
        self._words = words
        tag_of = {pos: nearest_tag(pos, tags) for pos in {word.pos for word in words}}
        self._default_pos = tags[nearest_tag((), tags)]
        numbers: dict[str, int] = {}
        first_part = [0]
        part_ends: list[int] = []
        for number, word in enumerate(words):
            surface, ends = _spelling(word)
            numbers[surface] = number
            part_ends += ends
            first_part.append(len(part_ends))
        numbers.pop("", None)
        self.compiled = UserWords(
            build_trie(numbers),
            np.array([tag_of[word.pos] for word in words], np.uint8),
            np.array(first_part, np.int32),
            np.array(part_ends, np.int32),
            has_full_stops=any("。" in surface[:-1] for surface in numbers),
        )

    def pos(self, entry: int) -> Tag:
        return self._words[FIRST_USER_ENTRY - entry].pos or self._default_pos

    def details(self, entry: int, surface: str) -> Details:
        reading = self._words[FIRST_USER_ENTRY - entry].reading
        return Details(surface, reading, surface) if reading else plain_details(surface)


def _spelling(word: UserWord) -> tuple[str, list[int]]:
    """Returns the folded surface without spaces, and the offsets where its parts end. Spaces also mark parts."""
    pieces = fold(word.surface).split()
    surface = "".join(pieces)
    if word.parts and "".join(word.parts) == surface:
        return surface, list(accumulate(map(len, word.parts)))
    parts = fold(" ".join(word.parts)).split() if word.parts else pieces
    if len(parts) < 2 or sum(map(len, parts)) != len(surface):
        return surface, []
    return surface, list(accumulate(map(len, parts)))
