"""Training, from sentences to a model: the generator, lattices by jackknife, the reranker, then tuning."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import chain, product
from typing import Any

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.method import PruningMethod
from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.models.model import Model
from morph_analyzer.training.examples import Examples, make_examples
from morph_analyzer.training.export import UPDATE, export
from morph_analyzer.training.generator_learner import GeneratorLearner
from morph_analyzer.training.gold import FOLDS, Annotated, align
from morph_analyzer.training.learner import Learner
from morph_analyzer.training.partial import Partial
from morph_analyzer.training.perceptron import Perceptron
from morph_analyzer.training.prior import prior_arrays
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.reranker_learner import RerankerLearner
from morph_analyzer.training.scoring import Scorer
from morph_analyzer.training.tuning import calibrate, choose_beam, choose_pruning
from morph_analyzer.training.untagged import with_guessed_tags
from morph_analyzer.training.vocabulary import Vocabulary, build_vocabulary
from morph_analyzer.worker import Worker

LEAST_SENTENCES = 20
_MOST_HELD_OUT = 1000
_LONG_WORD = 5

# Wraps the steps of a stage, given its name and how many there are, to show progress.
Tracker = Callable[[Iterable[Any], str, int], Iterable[Any]]


def train(
    sentences: Sequence[Annotated],
    dev: Sequence[Annotated] | None = None,
    dictionary: Iterable[DictionaryEntry] = (),
    matrix: np.ndarray | None = None,
    recipe: Recipe = Recipe(),  # noqa: B008 - immutable
    track: Tracker = lambda steps, name, total: steps,
    partials: Sequence[Partial] = (),
    hints: np.ndarray | None = None,
) -> Model:
    """Trains a model. Without `dev`, the last tenth is held out. `matrix` is the dictionary's connection costs.

    `partials` are learnt from besides the sentences. `hints`, from `sources.hints`, turn on the features of kanji runs.
    """
    sentences, dev = hold_out(sentences, dev)
    dictionary = list(dictionary)
    if not any(tag for sentence in sentences for tag in sentence.tags):
        sentences, dev = with_guessed_tags(sentences, dictionary), with_guessed_tags(dev, dictionary)
    gold = align(sentences)
    for _ in track([None], "Building the lexicon", 1):
        vocabulary = build_vocabulary(sentences, gold, dictionary, matrix)
    examples = make_examples(gold, vocabulary, recipe.least_ngram_count, partials)
    return Trainer(vocabulary, examples, recipe, track, hints).train(dev)


def hold_out(
    sentences: Sequence[Annotated], dev: Sequence[Annotated] | None
) -> tuple[Sequence[Annotated], Sequence[Annotated]]:
    """The sentences to learn from, and those to tune on."""
    if len(sentences) < LEAST_SENTENCES:
        raise InputError(f"the corpus has {len(sentences)} sentences; training needs at least {LEAST_SENTENCES}")
    held_out = min(len(sentences) // 10, _MOST_HELD_OUT)
    return (sentences[:-held_out], sentences[-held_out:]) if dev is None else (sentences, dev)


class Trainer:
    def __init__(
        self, vocabulary: Vocabulary, examples: Examples, recipe: Recipe, track: Tracker, hints: np.ndarray | None
    ) -> None:
        self._hints = {} if hints is None else {"hints": hints}
        self._vocabulary = vocabulary
        self._examples = examples
        self._recipe = recipe
        self._track = track
        self._random = np.random.default_rng(recipe.seed)
        self._all_chunks = np.arange(len(examples.gold.folds))
        self._all_marked = np.arange(len(examples.marked.sources))
        self._marked_count = int(recipe.partial_share * len(self._all_chunks))

    def train(self, dev: Sequence[Annotated]) -> Model:
        recipe = self._recipe
        generator, reranker = self._perceptron(), self._perceptron()
        self._run("Training the generator", self._generator_learner(generator))
        learner = RerankerLearner(
            reranker, self._examples, *self._jackknife(), recipe.reranker_word_margin, recipe.reranker_tag_margin
        )
        self._run("Training the reranker", learner)

        model = self._model([generator, reranker])
        scorer = Scorer(dev, model)
        beams = self._beams()
        model = replace(model, beam=choose_beam(model, scorer, self._track(beams, "Choosing α and β", len(beams))))
        if recipe.pruning:
            model = replace(model, method=choose_pruning(model, scorer, PruningMethod.longest))
        return replace(model, calibration=calibrate(model, scorer), settings={"recipe": asdict(recipe)})

    def _jackknife(self) -> tuple[list[list[np.ndarray]], list[np.ndarray]]:
        """Returns each gold chunk's wide and narrow lattice, and each marked chunk's wide one.

        Each comes from a generator trained on the other folds.
        """
        gold, marked = self._examples.gold, self._examples.marked
        marked_folds = self._all_marked % FOLDS
        marked_lattices = [np.empty(0)] * len(marked_folds)
        lattices: list[list[np.ndarray]] = [[] for _ in self._all_chunks]
        for fold in self._track(range(FOLDS), "Making lattices by jackknife", FOLDS):
            generator = self._perceptron()
            seen, seen_marked = np.flatnonzero(gold.folds != fold), np.flatnonzero(marked_folds != fold)
            learner = self._generator_learner(generator)
            for _ in learner.run(seen, self._recipe.epochs, 1, self._random, seen_marked, self._marked_count):
                pass
            model = replace(self._model([generator]), lexicon=self._examples.lexicon)
            worker = Worker(replace(model, method=PruningMethod()) if self._recipe.pruning else model)
            for chunk in np.flatnonzero(gold.folds == fold).tolist():
                start, end = gold.chunk_spans[chunk].tolist()
                lattices[chunk] = [worker.chunk_edges(gold.text, start, end, wide) for wide in (True, False)]
            for chunk in np.flatnonzero(marked_folds == fold).tolist():
                start, end = marked.chunk_spans[chunk].tolist()
                marked_lattices[chunk] = worker.marked_edges(marked.text, start, end, marked.marks)
        return lattices, marked_lattices

    def _run(self, stage: str, learner: Learner) -> None:
        runs, epochs = self._recipe.runs, self._recipe.epochs
        marked = self._all_marked, self._marked_count
        steps: Iterator[None] = chain(
            *(learner.run(self._all_chunks, epochs, 1 / runs, self._random, *marked) for _ in range(runs))
        )
        for _ in self._track(steps, stage, runs * epochs):
            pass

    def _perceptron(self) -> Perceptron:
        examples = self._examples
        fixed = {**prior_arrays(self._vocabulary, self._recipe, 1), **self._hints, "open_tags": examples.open_tags}
        return Perceptron(examples.ngrams, len(examples.lexicon.table), examples.tag_count, fixed)

    def _generator_learner(self, perceptron: Perceptron) -> GeneratorLearner:
        return GeneratorLearner(perceptron, self._examples, self._recipe.segmenter_margin, self._recipe.tagger_margin)

    def _model(self, perceptrons: list[Perceptron]) -> Model:
        """Exports the perceptrons as a model, with the widest beam and a first guess at the calibration."""
        vocabulary = self._vocabulary
        fixed = {**prior_arrays(vocabulary, self._recipe, UPDATE), **self._hints}
        weights = export(perceptrons, self._examples, fixed, self._recipe.least_weight)
        calibration = 4 / (UPDATE * max(self._recipe.reranker_word_margin, 4))
        return Model(vocabulary.tags, vocabulary.lexicon, vocabulary.details, weights, self._beams()[-1], calibration)

    def _beams(self) -> list[Beam]:
        """Returns the beams to try, narrowest first. Their margins are multiples of the learners' training margins."""
        word_unit, tag_unit = (
            UPDATE * max(margin, 4) for margin in (self._recipe.segmenter_margin, self._recipe.tagger_margin)
        )
        return [
            Beam(alpha, beta, int(words * word_unit), int(tags * tag_unit), _LONG_WORD)
            for alpha, beta, words, tags in product((16, 32, 64), (2, 3, 4), (1, 1.5, 2, 2.5, 3), (0.5, 1, 1.5, 2))
        ]
