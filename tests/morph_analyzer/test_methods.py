"""Whatever holds of the pipeline holds of the other two methods."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from texts import awkward, japanese

from morph_analyzer import Analyzer, InputError, ModelError

each_method = pytest.mark.parametrize("method", ["pruning", "shift-reduce"])


@each_method
def test_words_tags_and_lemmas(method):
    words = Analyzer(method=method).tokenize("ヌポゾヘュグが京都へ飛んだ。")
    assert [word.surface for word in words] == ["ヌポゾヘュグ", "が", "京都", "へ", "飛ん", "だ", "。"]
    assert words[0].is_unknown and words[2].pos == ("名詞", "固有名詞", "地名", "一般") and words[4].lemma == "飛ぶ"


@each_method
@given(text=awkward)
def test_every_analysis_spells_the_text(method, text):
    analyzer = Analyzer(method=method)
    analyses = analyzer.nbest(text, 3)
    assert analyses[0] == analyzer.tokenize(text)
    for words in analyses:
        assert all(text[word.start : word.end] == word.surface for word in words)
        assert "".join(word.surface for word in words) == "".join(Analyzer().split(text))


@each_method
@given(text=japanese(8))
def test_the_probabilities_over_each_character_add_up_to_one(method, text):
    totals = np.zeros(len(text))
    for edge in Analyzer(method=method).lattice(text, 0.5):
        totals[edge.start : edge.end] += edge.probability
    assert totals == pytest.approx(1)


@each_method
@pytest.mark.parametrize("unit", ["あ", "ア", "漢", "a", "😀", "東京都に住む。"])
def test_long_runs(method, unit):
    assert "".join(Analyzer(method=method).split(unit * 5000)) == unit * 5000


@each_method
def test_a_users_word_beats_the_length_limit_and_the_filter(method):
    title = "私は猫を見たことがないと彼は言ったのだが本当だろうか"
    analyzer = Analyzer(user_dictionary=[{"surface": title}, {"surface": "アイ"}], method=method)
    assert analyzer.split(f"{title}とアイス") == [title, "と", "アイス"]
    assert analyzer.expected_counts(f"{title}を読む")[title] > 0.5


@each_method
def test_a_pickle_keeps_the_method(method):
    analyzer, text = Analyzer(method=method), "外国人参政権について"
    assert pickle.loads(pickle.dumps(analyzer)).lattice(text) == analyzer.lattice(text) != Analyzer().lattice(text)


def test_a_method_that_cannot_be_had_is_refused():
    with pytest.raises(InputError, match="choose pipeline, pruning, shift-reduce"):
        Analyzer(method="viterbi")
    with pytest.raises(ModelError, match="has no shift-reduce weights"):
        Analyzer("zh", method="shift-reduce")
