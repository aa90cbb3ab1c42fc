from collections.abc import Sequence

import numpy as np

from morph_analyzer.lexicon.details import Sense, SenseConnections
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.models.context import Features, ReadingModel

class Candidate:
    def __init__(self, traits: Sequence[str]) -> None: ...

class Option(Candidate):
    details: tuple[str, str, str]
    attributes: dict[str, str]
    is_own: bool
    cost: int
    def __init__(self, traits: Sequence[str], sense: Sense, normalized: str, homograph: int, is_own: bool) -> None: ...

class PathWord:
    surface: str
    pos: Tag
    options: list[Option]
    is_numeral: bool
    is_counter: bool
    def __init__(
        self,
        surface: str,
        tag: int,
        pos: Tag,
        options: list[Option],
        traits: Sequence[str],
        cues: bytes,
        is_numeral: bool,
        is_counter: bool,
    ) -> None: ...

class LinearModel:
    def __init__(self, features: Features) -> None: ...
    def score(self, candidate: Candidate, words: list[PathWord], at: int) -> int: ...
    def features(self, candidate: Candidate, words: list[PathWord], at: int) -> list[int]: ...

def hash_table(features: Sequence[int], weights: Sequence[int]) -> np.ndarray: ...

class Chooser:
    def __init__(self, readings: ReadingModel | None, connections: SenseConnections | None) -> None: ...
    def choose(self, words: list[PathWord], at: int) -> Option: ...
    def rivals(self, words: list[PathWord], at: int) -> list[tuple[Option, int]]: ...
