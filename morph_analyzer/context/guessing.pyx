"""Guesses the reading of a word that no dictionary has, from the known words in it and from its kanji."""

from morph_analyzer.lexicon.trie cimport ABSENT, ROOT, Trie, code_of, step, value_at

from functools import cached_property, lru_cache

from morph_analyzer.lexicon.mecab_features import kana_reading
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.scripts import in_usual_kanji, kanji_in, to_katakana

# A kanji has a likeliest reading in each of these places: first or later in a common word, first or later in a name.
PLACES = 4

cdef enum:
    LONGEST_WORD = 24
    LONGEST_PIECE = 6

# A known word counts as less than two lone kanji, and as more than one, so the fewest pieces win.
cdef double KANJI_COST = 1.0
cdef double WORD_COST = 1.2


def place_of(is_first, is_name):
    return 2 * is_name + (not is_first)


class Guesser:
    def __init__(self, model):
        self._model = model
        self._known = lru_cache(maxsize=50_000)(self._look_up)
        self._lone = lru_cache(maxsize=50_000)(self._read_character)

    @cached_property
    def _kanji(self):
        text = self._model.readings.kanji.tobytes().decode(errors="replace") if self._model.readings else ""
        return {line[0]: line[1:] for line in text.split("\n") if line}

    def guess(self, str surface, bint is_name):
        """Returns katakana for a folded word in kanji, with or without kana; "" if some character cannot be read."""
        cdef int start, end, length = len(surface)
        if length > LONGEST_WORD or not kanji_in(surface):
            return ""
        cdef Trie trie = self._model.lexicon.trie
        cdef str reading, usual = in_usual_kanji(surface)
        cdef double cost
        # The cheapest reading of each prefix, and its cost.
        cdef list readings = ["", *[None] * length]
        cdef double[LONGEST_WORD + 1] costs
        costs[0] = 0
        for start in range(length):
            if readings[start] is None:
                continue
            for end in range(start + 1, min(start + LONGEST_PIECE, length) + 1):
                cost = costs[start] + (KANJI_COST if end == start + 1 else WORD_COST)
                if readings[end] is not None and cost >= costs[end]:
                    continue
                if end == start + 1:
                    character = surface[start - 1] if start and surface[start] == "々" else surface[start]
                    reading = self._lone(character, start == 0, is_name)
                elif is_listed(trie, surface, start, end) or is_listed(trie, usual, start, end):
                    reading = self._known(surface[start:end], is_name)
                else:
                    continue
                if reading:
                    readings[end], costs[end] = readings[start] + reading, cost
        return kana_reading(readings[length] or "")

    def _read_character(self, character, is_first, is_name):
        if character in "ヶヵ":
            return "ガ" if is_name else "カ"
        if not kanji_in(character):
            return to_katakana(character)
        readings = (self._kanji.get(character) or self._kanji.get(in_usual_kanji(character), "")).split()
        return readings[place_of(is_first, is_name)] if len(readings) == PLACES else self._known(character, is_name)

    def _look_up(self, piece, is_name):
        """Returns the reading of a known word, preferring a name's within a name, and a common word's otherwise."""
        model, piece = self._model, piece if self._model.lexicon.trie.get(piece) >= 0 else in_usual_kanji(piece)
        if not ((entries := model.lexicon.entries_of(piece)) and kanji_in(piece)):
            return ""
        if len(entries) > 1:
            entries.sort(key=lambda each: bool(roles_of(model.tags[each[1]]) & Role.NAME) != is_name)
        for entry, _ in entries:
            if reading := model.details.look_up(entry, piece).likeliest_first[0].reading:
                return reading
        return ""


cdef inline bint is_listed(Trie trie, str text, int start, int end) noexcept:
    cdef int at, node = ROOT
    for at in range(start, end):
        node = step(trie, node, code_of(trie, text[at]))
    return value_at(trie, node) != ABSENT
