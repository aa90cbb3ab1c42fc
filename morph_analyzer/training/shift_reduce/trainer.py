"""Trains shift-reduce weights for a model's lexicon, and its filter on raw text that the model segments."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.generators.beam import Beam
from morph_analyzer.lexicon.lexicon import MAX_TAGS
from morph_analyzer.models.model import Model
from morph_analyzer.shift_reduce.hierarchy import tag_paths
from morph_analyzer.shift_reduce.method import ShiftReduceMethod, no_prior
from morph_analyzer.training.examples import make_examples
from morph_analyzer.training.export import UPDATE, export
from morph_analyzer.training.gold import Annotated, align
from morph_analyzer.training.perceptron import Perceptron
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.scoring import Scorer
from morph_analyzer.training.shift_reduce.bigram_filter import count_bigrams, make_filter
from morph_analyzer.training.shift_reduce.learner import ShiftReduceLearner
from morph_analyzer.training.trainer import Tracker, hold_out
from morph_analyzer.training.tuning import calibrate
from morph_analyzer.training.vocabulary import vocabulary_of


@dataclass(frozen=True)
class ShiftReduceRecipe:
    """Chosen on the development split of UD Japanese GSD, since Okanohara and others (2008) give no settings."""

    seed: int = Recipe.seed
    epochs: int = Recipe.epochs
    width: int = 8
    tags_a_word: int = 3
    least_ngram_count: int = 3
    # In perceptron updates, as in `Recipe`.
    least_weight: float = 0.9
    word_margin: int = 32
    tag_margin: int = 16
    branch_margin: int = 20


def train_shift_reduce(
    model: Model,
    sentences: Sequence[Annotated],
    dev: Sequence[Annotated] | None = None,
    raw_texts: Iterable[str] = (),
    recipe: ShiftReduceRecipe = ShiftReduceRecipe(),
    track: Tracker = lambda steps, name, total: steps,
) -> Model:
    """`sentences` and `dev` are those that `model` was trained with. Without raw text, the filter decides nothing."""
    sentences, dev = hold_out(sentences, dev)
    method = ShiftReduceMethod(tag_paths(model.tags), recipe.width)
    if method.node_count > MAX_TAGS:
        raise InputError(f"there are {method.node_count} tags and classes of tags; merge some, to at most {MAX_TAGS}")
    gold = align(sentences)
    examples = make_examples(gold, vocabulary_of(model, sentences, gold), recipe.least_ngram_count)
    examples = replace(examples, tag_count=method.node_count)
    prior = no_prior(model, method.node_count)
    fixed = {**prior, "open_tags": examples.open_tags}
    perceptron = Perceptron(examples.ngrams, len(model.lexicon.table), method.node_count, fixed)

    # It learns without the filter, which sometimes forbids the gold answer.
    beam = Beam(1, recipe.tags_a_word, tag_margin=recipe.branch_margin)
    margins = recipe.word_margin, recipe.tag_margin, recipe.branch_margin
    learner = ShiftReduceLearner(perceptron, examples, method.generator(beam, None, 1), *margins)
    epochs = learner.run(np.arange(len(gold.folds)), recipe.epochs, 1, np.random.default_rng(recipe.seed))
    for _ in track(epochs, "Training shift-reduce", recipe.epochs):
        pass

    trained = Model(
        model.tags,
        model.lexicon,
        model.details,
        export([perceptron], examples, prior, recipe.least_weight),
        beam._replace(tag_margin=UPDATE * beam.tag_margin),
        calibration=4 / (UPDATE * recipe.word_margin),
        method=replace(method, bigrams=make_filter(count_bigrams(model, raw_texts))),
    )
    return replace(trained, calibration=calibrate(trained, Scorer(dev, trained)))
