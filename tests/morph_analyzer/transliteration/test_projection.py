"""Back-transliteration in the shipped Japanese model."""

import pickle
import random
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer import Analyzer, InputError
from morph_analyzer.models.storage import load_model
from morph_analyzer.models.transliteration.model import FEATURES
from morph_analyzer.training.gold import align
from morph_analyzer.training.transliteration.estimation import KATAKANA
from morph_analyzer.training.transliteration.fitting import Example
from morph_analyzer.training.transliteration.learner import Learner
from morph_analyzer.worker import Worker

MODEL = load_model("ja")
PIECES = ("ブラ", "キッシュ", "レッド", "ライト", "ハンド", "ｶﾞ", *"ッーァ・゛㌔アの色 a")
LOANWORDS = (
    "オーケストラ", "レストラン", "デザイン", "ホテル", "ガラス", "カメラ", "レッド", "ブルー", "ジャケット", "ピアノ",
    "ブラキッシュ", "グリーニッシュ", "スリーピング", "フォーゴットン", "ウィスパリング", "シャイネス",
)  # fmt: skip
katakana = st.lists(st.sampled_from(PIECES) | st.sampled_from(KATAKANA), max_size=20).map("".join)


def weighted(weights):
    return replace(MODEL, transliteration=replace(MODEL.transliteration, weights=weights))


@pytest.mark.parametrize("method", ["pipeline", "pruning"])
def test_the_example_of_hagiwara_and_sekine_2013(method):
    assert Analyzer(method=method).split("大人気色ブラキッシュレッド")[-2:] == ["ブラキッシュ", "レッド"]
    assert "ブラキッシュ" not in Analyzer(method=method, transliteration=False).split("大人気色ブラキッシュレッド")


def test_it_shapes_the_marginals_and_the_n_best():
    on, off, text = Analyzer(), Analyzer(transliteration=False), "ブラキッシュレッド"
    assert on.expected_counts(text)["ブラキッシュ"] > 0.5 > off.expected_counts(text)["ブラキッシュ"]
    assert [word.surface for word in on.nbest(text, 3)[0]] == ["ブラキッシュ", "レッド"]


@pytest.mark.parametrize("words", [["キー", "ワード"], ["シート", "ベルト"], ["ワーク", "フロー"]])
def test_a_compound_that_english_closes_keeps_the_cut_of_the_corpus(words):
    assert Analyzer().split(f"その{''.join(words)}は")[1:-1] == words


def test_text_without_a_new_loanword_is_left_alone():
    text = "コンピューターで東京都のホテルを探した。"
    assert Analyzer().lattice(text) == Analyzer(transliteration=False).lattice(text)


@given(katakana, st.sampled_from([None, [{"surface": "シュレ"}, {"surface": "ア"}, {"surface": "ドの"}]]))
def test_any_katakana_is_covered_once_and_analyses_are_distinct(text, user_dictionary):
    analyzer = Analyzer(user_dictionary=user_dictionary)
    assert "".join(analyzer.split(text)) == text.replace(" ", "")
    analyses = analyzer.nbest(text, 20)
    assert len(set(map(tuple, analyses))) == len(analyses)
    if "㌔" not in text and "゛" not in text:  # Edges may cut inside what these fold to.
        edges = analyzer.lattice(text)
        for at in (at for at, character in enumerate(text) if character in KATAKANA):
            assert sum(edge.probability for edge in edges if edge.start <= at < edge.end) == pytest.approx(1)


def test_a_users_word_wins_over_english():
    assert "キッシュレ" in Analyzer(user_dictionary=[{"surface": "キッシュレ"}]).split("ブラキッシュレッド")


def test_the_cache_changes_nothing_even_when_it_fills_up():
    chance, pieces = random.Random(0), (*PIECES[:5], *"アイスクリムトン")
    texts = ["".join(chance.choices(pieces, k=chance.randint(2, 60))) for _ in range(500)]
    used = Worker(MODEL)
    first = [used.split(text) for text in texts]
    assert [used.split(text) for text in texts[::-5]] == first[::-5]
    assert [Worker(MODEL).split(text) for text in texts[::25]] == first[::25]


def test_a_run_longer_than_a_chunk():
    text = "ブラキッシュレッド" * 400
    assert "".join(Analyzer().split(text)) == text


def test_a_long_list_of_loanwords_is_cut_better_with_transliteration_than_without():
    rng = random.Random(0)
    words = rng.choices(LOANWORDS, k=600)

    def spans(words):
        return set(pairwise(accumulate(map(len, words), initial=0)))

    found = [len(spans(words) & spans(Analyzer(transliteration=on).split("".join(words)))) for on in (False, True)]
    assert found[1] > max(found[0], 0.7 * len(words))


def test_the_hasty_search_of_a_long_stretch_leaves_no_trace_on_a_compound():
    analyzer = Analyzer()
    analyzer.split("オーケストラブラキッシュレッド" * 20)
    assert analyzer.split("ブラキッシュレッドの靴") == ["ブラキッシュ", "レッド", "の", "靴"]


def test_the_gradient_is_that_of_the_log_probability_of_the_gold_words():
    example = Example.of(["ライト", "ハンド", "ブラキッシュ"])
    cuts = set(accumulate(map(len, example.words), initial=0))

    def log_probability(weights):
        (lattice,) = Worker(weighted(weights)).lattices(example.text, True)
        spans, scores = lattice.edges[["start", "end"]].tolist(), [*lattice.edges["score"].tolist(), 0]
        is_gold = [cuts.intersection(range(start, end + 1)) == {start, end} for start, end in spans] + [True]
        masses = np.full((len(scores), 2), -np.inf)
        for last, edge, score in lattice.transitions.tolist():
            mass = (masses[last] if last >= 0 else 0) + MODEL.calibration * (score + scores[edge])
            masses[edge] = np.logaddexp(masses[edge], mass + np.array([0, 0 if is_gold[edge] else -np.inf]))
        return masses[-1, 1] - masses[-1, 0]

    weights = MODEL.transliteration.weights * 0.9
    gradient = Learner(Worker(weighted(weights)), align([example])).gradient(0, True)
    slopes = [
        (log_probability(weights + step) - log_probability(weights - step)) / 0.4 for step in 0.2 * np.eye(len(weights))
    ]
    assert gradient == pytest.approx(slopes, abs=0.05)
    assert gradient[list(FEATURES).index("English bigram")] != 0


@pytest.mark.parametrize(("word", "english"), [("ブラック", "black"), ("ﾚｯﾄﾞ", "red"), ("ウルフハウンド", "wolfhound")])
def test_english_of_a_loanword(word, english):
    assert Analyzer().english(word)[0] == english


def test_a_word_may_have_several_english_words_or_none():
    assert {"light", "right"} <= set(Analyzer().english("ライト"))
    assert [Analyzer().english(word) for word in ("", "東京", "black", "オニギリ")] == [[]] * 4


def test_the_choice_is_checked_and_pickled():
    off = pickle.loads(pickle.dumps(Analyzer(transliteration=False)))
    assert off.split("ブラキッシュレッド") != pickle.loads(pickle.dumps(Analyzer())).split("ブラキッシュレッド")
    with pytest.raises(InputError, match="back-transliteration is off"):
        off.english("ブラック")
    with pytest.raises(InputError, match="True or False"):
        Analyzer(transliteration="no")
