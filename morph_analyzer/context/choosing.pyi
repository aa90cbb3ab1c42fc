from collections.abc import Sequence

import numpy as np

from morph_analyzer.lexicon.details import SenseConnections
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.models.context import Features, ReadingModel

class Candidate:
    def __init__(self, traits: Sequence[str]) -> None: ...

class Option(Candidate):
    details: tuple[str, str, str]
    is_own: bool
    cost: int

class PathWord:
    surface: str
    pos: Tag
    options: tuple[Option, ...]
    is_numeral: bool
    is_counter: bool

class LinearModel:
    def __init__(self, features: Features) -> None: ...
    def score(self, candidate: Candidate, words: list[PathWord], at: int) -> int: ...
    def features(self, candidate: Candidate, words: list[PathWord], at: int) -> list[int]: ...

def hash_table(features: Sequence[int], weights: Sequence[int]) -> np.ndarray: ...

class Chooser:
    def __init__(self, readings: ReadingModel | None, connections: SenseConnections | None) -> None: ...
    def rivals(self, words: list[PathWord], at: int) -> list[tuple[Option, int]]: ...
