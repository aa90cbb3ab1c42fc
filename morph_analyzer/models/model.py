"""A trained model, as the engine uses it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from morph_analyzer.features.weights import Weights
from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.method import Method, PipelineMethod
from morph_analyzer.generators.phrases import Phrases
from morph_analyzer.lexicon.detail_table import DetailTable
from morph_analyzer.lexicon.lexicon import Lexicon
from morph_analyzer.lexicon.tags import Tag, is_content
from morph_analyzer.models.context import ReadingModel
from morph_analyzer.models.transliteration.model import Transliteration


@dataclass(frozen=True, eq=False)
class Model:
    # No word has tag 0. The others are in order of frequency.
    tags: tuple[Tag, ...]
    lexicon: Lexicon
    details: DetailTable
    weights: Weights
    beam: Beam
    # What a unit of score is worth at θ = 1, in log odds.
    calibration: float
    # The training recipe, and values that other packages have fitted to the model, such as the search floors.
    settings: dict[str, Any] = field(default_factory=dict)
    transliteration: Transliteration | None = None
    # What `load_model` takes to load it again, and a digest of its files. Both are empty until it is saved.
    name: str = ""
    fingerprint: str = ""
    method: Method = field(default_factory=PipelineMethod)
    readings: ReadingModel | None = None
    # What it has learnt from corrections.
    phrases: Phrases | None = None
    # For each entry that is a compound, the length of its first part; otherwise 0.
    parts: np.ndarray | None = None

    @cached_property
    def content_tags(self) -> np.ndarray:
        return np.array([is_content(tag) for tag in self.tags], np.uint8)
