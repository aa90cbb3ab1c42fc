"""Learns a model's bunsetsu from a corpus: the classifier here, and the grammar in `induction`."""

from collections.abc import Sequence

import numpy as np

from morph_analyzer.bunsetsu.classifier import fit, list_features
from morph_analyzer.bunsetsu.divider import Divider
from morph_analyzer.bunsetsu.model import BunsetsuModel
from morph_analyzer.bunsetsu.traits import Trait
from morph_analyzer.engine import Engine
from morph_analyzer.models.model import Model
from morph_analyzer.training.bunsetsu.examples import Divided, Example, make_examples
from morph_analyzer.training.bunsetsu.induction import induce_grammar

_WEIGHTS = 1 << 17
_STEPS_A_NAT = 256
_EPOCHS = 8
_RATE = 0.3

_TAG, _ENDING, _WORD, _SURFACE, _COARSE, _SHAPE, _FIRST, _LAST = range(Trait.TRAITS)
# Offset 0 is the word in question.
_TEMPLATES: list[dict[int, int]] = [
    {},
    *({offset: trait} for offset in (-2, -1, 0, 1) for trait in (_TAG, _WORD)),
    *({offset: trait} for offset in (-1, 0) for trait in (_ENDING, _SURFACE, _SHAPE, _FIRST, _LAST)),
    *({-1: before, 0: after} for before in (_TAG, _ENDING, _WORD, _SHAPE) for after in (_TAG, _WORD, _SHAPE)),
    *({-1: before, 0: _COARSE} for before in (_COARSE, _TAG, _ENDING, _WORD, _LAST)),
    *({-1: _COARSE, 0: after} for after in (_TAG, _WORD)),
    *({first: trait, first + 1: trait, first + 2: trait} for first in (-2, -1) for trait in (_COARSE, _TAG, _SURFACE)),
    *({0: trait, 1: trait} for trait in (_TAG, _SURFACE)),
    *({-2: trait, -1: trait} for trait in (_TAG, _SURFACE)),
    {-1: _TAG, 0: _TAG, 1: _SURFACE},
    {-2: _SURFACE, -1: _TAG, 0: _TAG},
    {-2: _TAG, -1: _SURFACE, 0: _SURFACE},
    {0: _SURFACE, 1: _SURFACE, 2: _SURFACE},
]


def train_bunsetsu(model: Model, sentences: Sequence[Divided], seed: int = 0) -> BunsetsuModel | None:
    """None if no sentence marks bunsetsu and the model is not Japanese."""
    divider = Divider(Engine(model), None)
    examples = make_examples(divider, sentences)
    if not examples:
        return None
    templates = np.array([[*parts.items(), *[(0, -1)] * (3 - len(parts))] for parts in _TEMPLATES], np.int32)
    return BunsetsuModel(templates, _weights(examples, templates, seed), **induce_grammar(divider, examples))


def _weights(examples: Sequence[Example], templates: np.ndarray, seed: int) -> np.ndarray:
    places = np.concatenate([list_features(example.traits, templates, _WEIGHTS)[1:] for example in examples])
    labels = np.concatenate([example.opens[1:] for example in examples]).view(np.uint8)
    random = np.random.default_rng(seed)
    order = np.concatenate([random.permutation(len(labels)) for _ in range(_EPOCHS)]).astype(np.int32)
    return np.rint(fit(places, labels, order, _WEIGHTS, _RATE) * _STEPS_A_NAT).astype(np.int16)
