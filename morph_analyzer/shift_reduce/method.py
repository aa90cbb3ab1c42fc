"""Shift-reduce as a model's method. It shares the model's lexicon, and has weights of its own."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from morph_analyzer.features.weights import UNKNOWN_LENGTHS
from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.generator import Generator
from morph_analyzer.generators.method import check_settings
from morph_analyzer.generators.user_words import UserWords
from morph_analyzer.lexicon.lexicon import FROM_CORPUS
from morph_analyzer.lexicon.trie import Trie, build_trie
from morph_analyzer.models.model import Model
from morph_analyzer.shift_reduce.search import ShiftReduce


def no_filter() -> Trie:
    return build_trie({})


@dataclass(frozen=True, eq=False)
class ShiftReduceMethod:
    name: ClassVar[str] = "shift-reduce"
    paths: np.ndarray  # see `tag_paths`
    width: int  # the beam width: k in Okanohara and others (2008)
    bigrams: Trie = field(default_factory=no_filter)

    def __post_init__(self) -> None:
        check_settings(self.width)

    @property
    def node_count(self) -> int:
        """The weights have a place for each tag, and for each class of tags."""
        return int(self.paths.max()) + 1

    def generator(self, beam: Beam, user_words: UserWords | None, nat: float) -> Generator:
        return ShiftReduce(beam, user_words, nat, self.width, self.paths, self.bigrams)


def no_prior(model: Model, node_count: int) -> dict[str, np.ndarray]:
    """Returns an all-zero prior. Dictionary costs would favour unfinished words, which have not yet paid theirs."""
    shapes: dict[str, int | tuple[int, ...]] = {
        "cost_scores": FROM_CORPUS + 1,
        "unknown_scores": UNKNOWN_LENGTHS,
        "connections": model.weights.arrays["connections"].shape,
        "tag_classes": (node_count, 2),
    }
    return {name: np.zeros(shape, np.int16) for name, shape in shapes.items()}
