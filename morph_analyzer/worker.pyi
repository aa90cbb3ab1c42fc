from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.user_words import UserWords
from morph_analyzer.models.model import Model
from morph_analyzer.morphemes import MorphemeMaker
from morph_analyzer.text.folding import FoldedText
from morph_analyzer.words import Morpheme

WORD: np.dtype

class ScoredLattice(NamedTuple):
    edges: np.ndarray
    words: np.ndarray
    best_path: np.ndarray
    transitions: np.ndarray

class Worker:
    text: FoldedText
    def __init__(self, model: Model, user_words: UserWords | None = None, beam: Beam | None = None) -> None: ...
    def load(self, text: str) -> None: ...
    def split(self, text: str) -> list[str]: ...
    def tokenize(self, text: str, morphemes: MorphemeMaker) -> list[Morpheme]: ...
    def expected_counts(self, text: str, theta: float, content_only: bool) -> dict[str, float]: ...
    def weighted_words(
        self, text: str, theta: float, floor: float = 0, content_only: bool = False, by_tag: bool = False
    ) -> tuple[str, np.ndarray]: ...
    def lattices(self, text: str, wide: bool) -> Iterator[ScoredLattice]: ...
    def generate(self, text: str) -> int: ...
    def chunk_edges(self, text: FoldedText, start: int, end: int, wide: bool) -> np.ndarray: ...
