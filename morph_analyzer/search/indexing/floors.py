"""The least probabilities at which a word is indexed, and at which a match counts."""

from typing import NamedTuple


class Floors(NamedTuple):
    """These defaults were chosen on dev data. A model's `settings["search_floors"]` overrides them."""

    word: float = 0.02  # for a word to be indexed as a term
    unknown: float = 0.4  # for a word that no dictionary has, since each unlikely one would be a new term
    character: float = 1e-3  # for a match of a keyword of one unit
    short: float = 5e-5  # for a keyword of two or three units
    long: float = 0.0  # for a longer keyword, which seldom occurs by accident

    def of_match(self, size: int) -> float:
        return self.character if size == 1 else self.short if size <= 3 else self.long
