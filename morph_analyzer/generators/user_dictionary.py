"""A user's words, compiled for one model."""

from collections.abc import Callable, Sequence
from itertools import accumulate, takewhile

import numpy as np

from morph_analyzer.generators.user_words import UserWords
from morph_analyzer.lexicon.detail_table import DetailTable
from morph_analyzer.lexicon.details import Details, Homographs
from morph_analyzer.lexicon.lexicon import FIRST_USER_ENTRY, UNKNOWN_ENTRY, Lexicon
from morph_analyzer.lexicon.mecab_features import kana_reading
from morph_analyzer.lexicon.tags import Tag, nearest_tag
from morph_analyzer.lexicon.trie import Trie, build_trie
from morph_analyzer.lexicon.user_inflection import FOLLOWERS, Form, Inflector
from morph_analyzer.lexicon.user_word import UserWord
from morph_analyzer.text.folding import fold


class UserDictionary:
    """Compiles user words for the generator, and keeps their tags and readings. Of duplicates, the later wins.

    The words are numbered first, and then their inflected forms. `read` gives the model's own reading of a text.
    """

    def __init__(
        self,
        words: Sequence[UserWord],
        tags: tuple[Tag, ...],
        lexicon: Lexicon,
        details: DetailTable,
        read: Callable[[str], str],
    ) -> None:
        self._words, self._tags, self._lexicon, self._details, self._read = words, tags, lexicon, details, read
        self._default_pos = tags[nearest_tag((), tags)]
        self._forms: list[tuple[UserWord, Form]] = []
        spellings = list(map(_spelling, words))
        numbers = {surface: number for number, (surface, _) in enumerate(spellings) if surface}
        part_ends = [ends for _, ends in spellings]

        inflector = Inflector(lexicon, details, tags)
        for surface, number in list(numbers.items()):
            for form in inflector.forms(words[number], surface):
                # A word that is listed itself is not replaced by a form of another.
                if form.surface == surface or numbers.get(form.surface, len(words)) >= len(words):
                    numbers[form.surface] = len(part_ends)
                    cuts = [end for end in part_ends[number][:-1] if end < len(form.surface)]
                    part_ends.append([*cuts, len(form.surface)] if cuts else [])
                    self._forms.append((words[number], form))

        tag_of = {pos: nearest_tag(pos, tags) for pos in {word.pos for word in words}}
        forms = [form for _, form in self._forms]
        self.compiled = UserWords(
            build_trie(numbers),
            tags=np.array([tag_of[word.pos] for word in words] + [form.tag for form in forms], np.uint8),
            analogues=np.array([UNKNOWN_ENTRY] * len(words) + [form.entry for form in forms], np.int32),
            followers=_follower_trie(),
            needs=np.array([0] * len(words) + [FOLLOWERS.index(form.followers) for form in forms], np.uint8),
            first_part=np.array(list(accumulate(map(len, part_ends), initial=0)), np.int32),
            part_ends=np.array([end for ends in part_ends for end in ends], np.int32),
            has_full_stops=any("。" in surface[:-1] for surface in numbers),
        )

    def pos(self, entry: int) -> Tag:
        word, form = self._entry(entry)
        return word.pos or (self._tags[form.tag] if form else self._default_pos)

    def homographs(self, entry: int, surface: str) -> Homographs:
        """Returns the lemma, reading and standard spelling that the row gives. The model supplies any that it lacks."""
        word, form = self._entry(entry)
        listed = _joined(word.surface)
        lemma = _joined(word.lemma) or listed
        known = self._known(word, listed)
        reading = word.reading or (known[0].reading if known else "") or self._reading_of(word)
        namesake = next((each for each in known if each.reading == reading and each.lemma == lemma), None)
        standard = _joined(word.normalized) or (namesake.standard if namesake and (form or word.pos) else lemma)
        if form:
            details = Details(lemma, form.reading(reading, listed), standard)
            return Homographs((details,), senses=tuple(sense._replace(details=details) for sense in form.senses))
        found = [Details(lemma, reading, standard)]
        if lemma != surface:  # Search finds a word by its reading only where it is its own lemma.
            found.append(Details(surface, reading, surface))
        if not word.reading:
            found += [Details(lemma, each.reading, standard) for each in known if each.reading]
        return Homographs(tuple(dict.fromkeys(found)))

    def _entry(self, entry: int) -> tuple[UserWord, Form | None]:
        number = FIRST_USER_ENTRY - entry
        return (self._words[number], None) if number < len(self._words) else self._forms[number - len(self._words)]

    def _known(self, word: UserWord, surface: str) -> tuple[Details, ...]:
        """Returns the lexicon's homographs of a surface, under the tag that shares most levels with the word's."""
        if not (entries := self._lexicon.entries_of(surface)):
            return ()
        entry, _ = max(entries, key=lambda each: _shared_levels(word.pos, self._tags[each[1]]))
        return self._details.look_up(entry, surface).likeliest_first

    def _reading_of(self, word: UserWord) -> str:
        return kana_reading(fold(word.surface)) or self._read(" ".join(word.parts) or word.surface)


def _follower_trie() -> Trie:
    """Returns a trie from each text that may follow a form to a bit for each of the FOLLOWERS that has it."""
    bits: dict[str, int] = {}
    for number, followers in enumerate(FOLLOWERS):
        for follower in followers:
            bits[follower] = bits.get(follower, 0) | 1 << number
    return build_trie(bits)


def _shared_levels(one: Tag, other: Tag) -> int:
    return len(list(takewhile(lambda levels: levels[0] == levels[1], zip(one, other, strict=False))))


def _joined(text: str) -> str:
    return "".join(fold(text).split())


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
