import copy
import math
import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from texts import awkward

from corpora import read_sample
from morph_analyzer import Analyzer, InputError, Morpheme
from morph_analyzer.engine import load_engine
from morph_analyzer.text.folding import fold

analyzer = Analyzer()
thetas = st.sampled_from([0, 5e-324, 1e-9, 0.01, 0.3, 1, 30, 1e9, 1e308, math.inf])


@pytest.mark.parametrize(
    "words",
    [
        "東京 都庁 に 行っ た 。",
        "ＡＢＣ の ｱｲｽ を 120 円 で 買う",
        "おはよう ござい ます",
        "いら ない アプリ を 消す",
        pytest.param("時間 に 合わせ て 起きる", marks=pytest.mark.xfail(reason="ja joins に合わせ here")),
        "音楽 に 合わせ て 踊る",
        "楽しい よ 😀 👨‍👩‍👧 🇯🇵",
    ],
)
def test_split(words):
    assert analyzer.split(words.replace(" ", "")) == words.split()


def test_tokenize():
    assert analyzer.tokenize(" 京都で ﾊﾟﾝを食べた")[::2] == [
        Morpheme("京都", 1, 3, ("名詞", "固有名詞", "地名", "一般"), "京都", "キョウト", False),
        Morpheme("ﾊﾟﾝ", 5, 8, ("名詞", "普通名詞", "一般"), "パン", "パン", False),
        Morpheme("食べ", 9, 11, ("動詞", "一般"), "食べる", "タベ", False),
    ]


@pytest.mark.parametrize(
    ("text", "lemma", "reading"),
    [
        ("学校へ行った", "行く", "イッ"),
        ("会議を行った", "行う", "オコナッ"),
        pytest.param("こちらの方は医者だ", "方", "カタ", marks=pytest.mark.xfail(reason="ja reads ホウ here")),
        ("あの方は医者だ", "方", "カタ"),
        ("寝た方がいい", "方", "ホウ"),
        ("テキサス州に住む", "州", "シュウ"),
        ("五人が来た", "人", "ニン"),
        ("あの人が来た", "人", "ヒト"),
        ("三人", "三", "サン"),
    ],
)
def test_the_context_tells_homographs_apart(text, lemma, reading):
    assert (lemma, reading) in [(word.lemma, word.reading) for word in analyzer.tokenize(text)]


def test_an_unknown_word_is_flagged_and_read_as_it_is_spelt():
    word = analyzer.tokenize("ﾍﾞﾛﾝﾁｮが来た")[0]
    assert (word.is_unknown, word.lemma, word.reading) == (True, "ベロンチョ", "ベロンチョ")


def test_theta_moves_weight_from_words_to_characters():
    assert 0 < analyzer.expected_counts("東京都庁", theta=1)["京都"] < 0.01
    flat = analyzer.expected_counts("東京都庁", theta=0.01)
    assert min(flat[character] for character in "東京都庁") > 0.2


def test_content_only_leaves_out_function_words():
    assert analyzer.expected_counts("その猫は魚を食べた。", math.inf, content_only=True) == {
        "猫": 1,
        "魚": 1,
        "食べ": 1,
    }


@given(awkward)
def test_the_best_path_covers_the_text(text):
    words = analyzer.tokenize(text)
    assert [word.surface for word in words] == analyzer.split(text) == [text[word.start : word.end] for word in words]
    assert "".join(analyzer.split(text)) == "".join(text.split())


@given(awkward)
def test_infinite_theta_is_the_best_path(text):
    words = analyzer.tokenize(text)
    assert analyzer.lattice(text, math.inf) == [(*word[:4], 1) for word in words]
    assert analyzer.expected_counts(text, math.inf).keys() == {
        fold(text)[start:end]
        for start, end in load_engine().weighted_words(text, math.inf)[1][["start", "end"]].tolist()
    }


def test_a_theta_too_large_for_a_float_is_infinite():
    assert analyzer.expected_counts("東京都庁", 10**400) == {"東京": 1, "都庁": 1}


@given(awkward, thetas)
def test_the_probabilities_over_each_character_add_up_to_one(text, theta):
    folded, words = load_engine().weighted_words(text, theta, by_tag=True)
    totals = np.zeros(len(folded))
    for word in words:
        totals[word["start"] : word["end"]] += word["probability"]
    assert totals == pytest.approx([float(not character.isspace()) for character in folded])
    assert all(edge.surface == text[edge.start : edge.end] != "" for edge in analyzer.lattice(text, theta))


@given(awkward, st.floats(0, 1))
def test_the_floor_only_filters(text, floor):
    assert analyzer.lattice(text, floor=floor) == [edge for edge in analyzer.lattice(text) if edge.probability >= floor]


@given(awkward, st.integers(1, 8))
def test_nbest_starts_with_the_best_path_and_never_repeats(text, n):
    analyses = analyzer.nbest(text, n)
    assert analyses[0] == analyzer.tokenize(text)
    assert len({tuple(analysis) for analysis in analyses}) == len(analyses) <= n
    assert analyses == analyzer.nbest(text, n + 3)[:n]


def test_only_unlikely_words_cut_inside_a_source_character():
    assert analyzer.split("㍿山田") == ["㍿", "山田"]
    assert analyzer.expected_counts("㍿山田", 0.3)["会社"] > 0


@pytest.mark.parametrize("unit", ["ア", "亜", "a", "1", "ー", "\u0301", "😀", "すもも", "㍿"])
def test_long_runs(unit):
    text = unit * 20_000
    assert "".join(analyzer.split(text)) == text
    counts = analyzer.expected_counts(text, 0.3)
    assert sum(len(word) * count for word, count in counts.items()) == pytest.approx(len(fold(text)))


def test_threads_agree_with_one_thread():
    texts = [document.text for document in read_sample()] * 4

    def analyse(text):
        return analyzer.tokenize(text), analyzer.expected_counts(text, 0.3), analyzer.nbest(text[:30], 3)

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(analyse, texts)) == list(map(analyse, texts))


def test_it_pickles_small_and_cannot_be_changed():
    assert len(pickle.dumps(analyzer)) < 300
    for twin in pickle.loads(pickle.dumps(analyzer)), copy.deepcopy(analyzer):
        assert twin.lattice("成田空港") == analyzer.lattice("成田空港")
    with pytest.raises(AttributeError):
        analyzer.model = "zh"


def test_subclasses_of_str_and_numpy_numbers_are_welcome():
    assert analyzer.split(np.str_("猫と犬")) == ["猫", "と", "犬"]
    assert Counter(analyzer.expected_counts("猫", np.float32(1))) == {"猫": 1}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: analyzer.split("猫".encode()), "not bytes; decode it"),
        (lambda: analyzer.tokenize(None), "not NoneType"),
        (lambda: analyzer.lattice("猫", theta=-1), "theta is -1, but must be 0 or more"),
        (lambda: analyzer.expected_counts("猫", theta=math.nan), "theta is nan"),
        (lambda: analyzer.expected_counts("猫", theta="1"), "must be a number"),
        (lambda: analyzer.lattice("猫", floor=2), "floor is 2"),
        (lambda: analyzer.nbest("猫", 0), "n is 0"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()
