"""Finds the real words inside a word that the dictionary holds whole.

The model thinks 猫 in 子猫 as unlikely as パン in ルパン. The dictionary can tell them apart: 子猫 is read as the noun 子
and then the noun 猫, and no such pair makes ルパン.
"""

from collections.abc import Sequence
from typing import NamedTuple

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.details import Details

PART_WEIGHT = 0.02


class Cut(NamedTuple):
    """How likely it should be, at least, that a word ends at a place inside a compound, and that one starts there."""

    offset: int
    end_weight: float
    start_weight: float


class Compounds:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def cuts(self, surface: str, tag: int, homographs: Sequence[Details]) -> tuple[Cut, ...]:
        return ()
