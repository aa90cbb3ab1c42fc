import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from texts import awkward, japanese

from morph_analyzer import Analyzer, Morpheme


def with_words(*words):
    return Analyzer(user_dictionary=[word if isinstance(word, dict) else {"surface": word} for word in words])


@pytest.mark.parametrize(
    ("words", "text", "expected"),
    [
        (["東京スカイツリー"], "東京スカイツリーに行く", "東京スカイツリー に 行く"),
        (["君の名は。"], "君の名は。を見た", "君の名は。 を 見 た"),
        (["らき☆すた"], "らき☆すたの舞台", "らき☆すた の 舞台"),
        (["ＡＢＣマート"], "abcﾏｰﾄで買う", "abcﾏｰﾄ で 買う"),
        (["関西", "関西国際空港"], "関西国際空港と関西", "関西国際空港 と 関西"),
        (["山田 太郎"], "山田太郎さん", "山田太郎 さん"),
        (["アイ"], "アイスとアイ", "アイス と アイ"),
        (["京都"], "東京都に住む", "東京 都 に 住む"),
        (["AI"], "MAILとAI", "MAIL と AI"),
    ],
)
def test_the_best_path_takes_a_users_word_unless_it_is_an_accident(words, text, expected):
    assert with_words(*words).split(text) == expected.split()


def test_a_users_word_has_its_own_reading_and_tag():
    analyzer = with_words({"surface": "御手洗池", "reading": "みたらしいけ", "pos": "名詞-湖沼"}, "ほげ")
    assert analyzer.tokenize("御手洗池") == [
        Morpheme("御手洗池", 0, 4, ("名詞", "湖沼"), "御手洗池", "ミタラシイケ", False)
    ]
    assert analyzer.tokenize("ほげ")[0].pos == ("名詞", "固有名詞", "一般")


def test_the_parts_stay_likely():
    analyzer = with_words({"surface": "東京スカイツリー", "parts": ["東京", "スカイツリー"]})
    counts = analyzer.expected_counts("東京スカイツリーに行く")
    assert counts["東京スカイツリー"] > 0.7
    assert min(counts["東京"], counts["スカイツリー"]) > 0.1


def test_a_pickle_carries_the_words_but_not_their_file(tmp_path):
    path = tmp_path / "words.csv"
    path.write_text("surface,reading\n成田空港,ナリタクウコウ\n", "utf-8")
    pickled = pickle.dumps(Analyzer(user_dictionary=path))
    path.unlink()
    assert pickle.loads(pickled).tokenize("成田空港")[0].reading == "ナリタクウコウ"


@given(st.lists(japanese(3), min_size=1, max_size=4), japanese(10), awkward, st.sampled_from([0, 1, 1e6]))
def test_any_words_leave_a_whole_lattice(words, text, tail, theta):
    analyzer = with_words(*words)
    assert "".join(analyzer.split(text + tail)) == "".join((text + tail).split())
    edges = analyzer.lattice(text, theta)
    for at in range(len(text)):
        assert sum(edge.probability for edge in edges if edge.start <= at < edge.end) == pytest.approx(1)


@pytest.mark.parametrize("model", ["ja", "ja-juman"])
@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("米原", "米原子力空母"),
        ("米原", "米原油先物が下がる"),
        ("米子", "米子会社を売却する"),
        ("日大", "駐日大使に会う"),
        ("東大", "関東大会で勝つ"),
        ("力空", "米原子力空母"),
        ("済成", "経済成長が続く"),
    ],
)
def test_a_short_word_never_breaks_known_words(model, word, text):
    assert Analyzer(model, [word]).split(text) == Analyzer(model).split(text)


@pytest.mark.parametrize("method", ["pipeline", "pruning", "shift-reduce"])
def test_a_short_word_is_still_taken_where_it_belongs(method):
    analyzer = Analyzer(user_dictionary=[{"surface": "米原", "pos": "駅名"}], method=method)
    assert analyzer.tokenize("米原で乗り換える")[0].pos == ("駅名",)
    assert analyzer.split("米原発の電車") in (
        ["米原", "発", "の", "電車"],
        Analyzer(method=method).split("米原発の電車"),
    )
