"""Guesses the reading of a word that no dictionary has, from the known words in it and from its kanji."""

from functools import cached_property, lru_cache

from morph_analyzer.lexicon.mecab_features import kana_reading
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.models.model import Model
from morph_analyzer.text.scripts import in_usual_kanji, kanji_in, to_katakana

# A kanji has a likeliest reading in each of these places: first or later in a common word, first or later in a name.
PLACES = 4
_LONGEST_WORD = 24
_LONGEST_PIECE = 6
# A known word counts as less than two lone kanji, and as more than one, so the fewest pieces win.
_KANJI_COST = 1.0
_WORD_COST = 1.2


def place_of(is_first: bool, is_name: bool) -> int:
    return 2 * is_name + (not is_first)


class Guesser:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._known = lru_cache(maxsize=50_000)(self._look_up)
        self._lone = lru_cache(maxsize=50_000)(self._read_character)

    @cached_property
    def _kanji(self) -> dict[str, str]:
        text = self._model.readings.kanji.tobytes().decode(errors="replace") if self._model.readings else ""
        return {line[0]: line[1:] for line in text.split("\n") if line}

    def guess(self, surface: str, is_name: bool) -> str:
        """Returns katakana for a folded word in kanji, with or without kana; "" if some character cannot be read."""
        if len(surface) > _LONGEST_WORD or not kanji_in(surface):
            return ""
        # The cheapest reading of each prefix.
        best: dict[int, tuple[float, str]] = {0: (0, "")}
        for start in range(len(surface)):
            if start in best:
                cost, before = best[start]
                pieces = [(start + 1, _KANJI_COST, self._character(surface, start, is_name))]
                for end in range(start + 2, min(start + _LONGEST_PIECE, len(surface)) + 1):
                    pieces.append((end, _WORD_COST, self._known(surface[start:end], is_name)))
                for end, more, reading in pieces:
                    if reading and (end not in best or cost + more < best[end][0]):
                        best[end] = cost + more, before + reading
        return kana_reading(best.get(len(surface), (0, ""))[1])

    def _character(self, surface: str, at: int, is_name: bool) -> str:
        character = surface[at - 1] if at and surface[at] == "々" else surface[at]
        return self._lone(character, at == 0, is_name)

    def _read_character(self, character: str, is_first: bool, is_name: bool) -> str:
        if character in "ヶヵ":
            return "ガ" if is_name else "カ"
        if not kanji_in(character):
            return to_katakana(character)
        readings = (self._kanji.get(character) or self._kanji.get(in_usual_kanji(character), "")).split()
        return readings[place_of(is_first, is_name)] if len(readings) == PLACES else self._known(character, is_name)

    def _look_up(self, piece: str, is_name: bool) -> str:
        """Returns the reading of a known word, preferring a name's within a name, and a common word's otherwise."""
        model, piece = self._model, piece if self._model.lexicon.trie.get(piece) >= 0 else in_usual_kanji(piece)
        if not ((entries := model.lexicon.entries_of(piece)) and kanji_in(piece)):
            return ""
        entries.sort(key=lambda each: bool(roles_of(model.tags[each[1]]) & Role.NAME) != is_name)
        readings = (model.details.look_up(entry, piece).likeliest_first[0].reading for entry, _ in entries)
        return next(filter(None, readings), "")
