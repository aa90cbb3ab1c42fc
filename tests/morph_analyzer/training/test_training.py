from dataclasses import replace

import numpy as np
import pytest
from toy_corpus import NOUN, PARTICLE, toy_sentences

from corpora import Sentence
from morph_analyzer import InputError
from morph_analyzer.engine import Engine
from morph_analyzer.features.weights import Weights
from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.models.storage import load_model, save_model
from morph_analyzer.training.connections import COST_OF_A_NAT, Connections
from morph_analyzer.training.examples import make_examples
from morph_analyzer.training.export import UPDATE, export
from morph_analyzer.training.generator_learner import GeneratorLearner
from morph_analyzer.training.gold import align
from morph_analyzer.training.perceptron import Perceptron
from morph_analyzer.training.prior import prior_arrays
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.reranker_learner import RerankerLearner
from morph_analyzer.training.scoring import Bin, Scorer, calibration_error
from morph_analyzer.training.trainer import train
from morph_analyzer.training.vocabulary import build_vocabulary
from morph_analyzer.worker import Worker

QUICK = Recipe(epochs=4, runs=1)


@pytest.fixture(scope="module")
def model():
    return train(toy_sentences(120), recipe=QUICK)


def sentence(text, words):
    return Sentence(text, words, [NOUN] * len(words), words, [""] * len(words))


def test_it_learns_a_grammar_and_its_unknown_words(model):
    scores = Scorer(toy_sentences(100, seed=7), model).score(model)
    assert (scores.word_f1, scores.tagged_f1, scores.unknown_recall) == (100, 100, 100)


def test_the_seed_decides_the_model(tmp_path):
    def fingerprint(seed, name):
        save_model(train(toy_sentences(40), recipe=replace(QUICK, seed=seed)), tmp_path / name)
        return load_model(tmp_path / name).fingerprint

    assert fingerprint(1, "a") == fingerprint(1, "b") != fingerprint(2, "c")


def test_a_dictionary_adds_words_with_their_details():
    entries = [
        DictionaryEntry("ＰＣ", NOUN, 100, "", "ＰＣ", "ピーシー", "パソコン", 1, 1),
        DictionaryEntry("を", PARTICLE, 50, "", "を", "ヲ", "を", 2, 2),
    ]
    matrix = np.random.default_rng(0).integers(-500, 500, (3, 3))
    engine = Engine(train(toy_sentences(60), dictionary=entries, matrix=matrix, recipe=QUICK))
    ((entry, tag),) = engine.model.lexicon.entries_of("pc")
    assert (engine.tags[tag], engine.describe(entry, "pc")) == (NOUN, ("pc", "ピーシー", "パソコン"))
    with pytest.raises(InputError, match="outside the connection matrix"):
        train(toy_sentences(60), dictionary=entries, matrix=matrix[:2, :2])


def test_a_corpus_without_tags_trains_a_segmenter():
    untagged = [each._replace(tags=[()] * len(each.words)) for each in toy_sentences(60)]
    assert Worker(train(untagged, recipe=QUICK)).split("猫がパンを探す。") == ["猫", "が", "パン", "を", "探す", "。"]


def test_classes_keep_the_cost_of_every_path():
    chance = np.random.default_rng(0)
    matrix = chance.integers(-2000, 2000, (9, 9))
    connections = Connections(matrix, chance.integers(1, 9, 9), chance.integers(1, 9, 9))
    weights = {(number,): 1.0 + number for number in range(1, 9)}
    classes = connections.classify(weights, weights)

    def difference(words):
        original = matrix[[0, *words[:, 1]], [*words[:, 0], 0]].sum() / COST_OF_A_NAT
        lefts, rights = [classes.of_left[at,] for at in words[:, 0]], [classes.of_right[at,] for at in words[:, 1]]
        moved = sum(connections.word_cost(0, *word) for word in words) + classes.costs[[0, *rights], [*lefts, 0]].sum()
        return moved - original

    differences = [difference(chance.integers(1, 9, (length, 2))) for length in range(1, 7)]
    assert differences == pytest.approx([differences[0]] * 6, abs=1e-3)


def test_exported_weights_score_as_the_plain_ones(model):
    sentences = toy_sentences(60)
    gold = align(sentences)
    vocabulary = build_vocabulary(sentences, gold, [], None)
    examples = make_examples(gold, vocabulary, least_ngram_count=1)
    prior = prior_arrays(vocabulary, QUICK, UPDATE)
    fixed = {**prior, "open_tags": examples.open_tags}
    perceptron = Perceptron(examples.ngrams, len(vocabulary.lexicon.table), len(vocabulary.tags), fixed)
    live = replace(model, tags=vocabulary.tags, lexicon=vocabulary.lexicon, weights=perceptron.weights)
    lattices = [[Worker(live).chunk_edges(gold.text, *span, True)] for span in gold.chunk_spans.tolist()]
    for learner in (
        GeneratorLearner(perceptron, examples, 9, 9),
        RerankerLearner(perceptron, examples, lattices, [], 900, 9),
    ):
        list(learner.run(np.arange(len(lattices)), 2, 1, np.random.default_rng(0)))

    plain = {name: np.rint(array * UPDATE).astype(np.int16) for name, array in perceptron.averages().items()}
    plain["rows"] = perceptron.averages()["rows"]
    plain["cells"][:, 0] = np.arange(len(plain["cells"])) % len(vocabulary.tags)
    versions = (
        Weights(perceptron.weights.ngrams, {**plain, **fixed}, merged=False),
        export([perceptron], examples, prior, 0),
    )
    text = "".join(each.text for each in toy_sentences(10, seed=3)) + "未知のgram"
    one, other = (
        [each.edges.tolist() for each in Worker(replace(live, weights=w)).lattices(text, True)] for w in versions
    )
    assert one == other


@pytest.mark.parametrize(
    ("text", "words", "expected"),
    [
        ("ＡＢ１２円", ["Ａ", "Ｂ", "１", "２", "円"], ["ab", "12", "円"]),
        ("New York市", ["New York", "市"], ["new", "york", "市"]),
        ("娘。の㍿ｶﾞ", ["娘。の", "㍿", "ｶ", "ﾞ"], ["娘。", "の", "株式会社", "ガ"]),
    ],
)
def test_gold_words_are_fitted_to_what_the_engine_can_cut(text, words, expected):
    assert align([sentence(text, words)]).surfaces() == expected


def test_scores_follow_their_definitions(model):
    gold = [sentence("猫がパンを見る。", ["猫", "がパン", "を", "見る", "。"])]
    scores = Scorer(gold, model).score(model)
    assert scores.word_f1 == pytest.approx(200 * 4 / (5 + 6))
    assert scores.tagged_f1 == pytest.approx(200 * 1 / (5 + 6))
    assert scores.unknown_recall == 0
    assert calibration_error([Bin(0.1, 0.2, 30), Bin(0.9, 0.6, 10)]) == pytest.approx(0.15)


@pytest.mark.parametrize(
    ("sentences", "message"),
    [
        (toy_sentences(5), "has 5 sentences; training needs at least 20"),
        ([sentence("猫だ", ["犬", "だ"]), *toy_sentences(30)], "sentence 1 do not spell"),
        ([sentence("猫", ["猫"])._replace(tags=[(str(number),)]) for number in range(400)], "360 tags"),
    ],
)
def test_a_corpus_that_cannot_be_used(sentences, message):
    with pytest.raises(InputError, match=message):
        train(sentences)
