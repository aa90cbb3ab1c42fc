import math
import pickle
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_index import build, scores
from whoosh.fields import TEXT

from morph_analyzer import Analyzer, InputError
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh import LatticeAnalyzer

TEXTS = ["外国人参政権について、東京都庁で本部長が話した。", "ＵＳＢと㍿のﾃﾞｰﾀ、うらにわにはにわにわとりがいる"]


def tokens(text, analyzer=None, **options):
    return [token.copy() for token in (analyzer or LatticeAnalyzer())(text, positions=True, chars=True, **options)]


@pytest.mark.parametrize("theta", [0.1, 1, math.inf])
def test_the_weight_read_back_is_the_expected_count(theta):
    index = build(TEXTS, TEXT(analyzer=LatticeAnalyzer(theta=theta, floor=0)), segments=2)
    index.optimize()
    with index.reader() as reader:
        weights = {(term.decode(), number): weight for _, term, number, weight, _ in reader.iter_postings()}
    expected = {
        (word, number): count
        for number, text in enumerate(TEXTS)
        for word, count in Analyzer().expected_counts(text, theta).items()
    }
    assert weights == pytest.approx(expected, rel=1e-5, abs=1e-30)


def test_only_words_that_reach_the_floor_are_emitted():
    spans = Counter()
    for edge in Analyzer().lattice(TEXTS[0], theta=0.3):
        spans[edge.start, edge.end] += edge.probability
    emitted = {(t.startchar, t.endchar): t.boost for t in tokens(TEXTS[0], LatticeAnalyzer(theta=0.3, floor=0.05))}
    assert emitted == pytest.approx({span: weight for span, weight in spans.items() if weight >= 0.05})
    assert len(emitted) > len(Analyzer().split(TEXTS[0]))


@given(st.text(st.one_of(st.characters(), st.sampled_from("東京都のｶﾞ㍿ a1。\n")), max_size=30))
def test_offsets_point_into_the_original_text_and_positions_never_fall(text):
    found = tokens(text, mode="index")
    assert all(token.text in fold(text) and 0 <= token.startchar < token.endchar <= len(text) for token in found)
    assert [token.pos for token in found] == sorted(token.pos for token in found)


def test_offsets_survive_folding():
    text = "室温は25℃、ｶﾞｲﾄﾞの話"
    assert [text[t.startchar : t.endchar] for t in tokens(text) if t.text in ("ガイド", "話")] == ["ｶﾞｲﾄﾞ", "話"]


def test_a_query_is_its_best_path_without_punctuation():
    found = tokens("「東京都庁」へ。", mode="query")
    assert [token.text for token in found] == Analyzer().split("東京都庁へ")
    assert [token.pos for token in found] == list(range(len(found)))


def test_the_stock_parser_finds_words_phrases_and_prefixes():
    index = build(["東京大学の図書館で調べた。", "図書館は東京の大学にある。", "Pythonの本"], TEXT(LatticeAnalyzer()))
    assert set(scores(index, "図書館 東京")) == {0, 1}
    assert set(scores(index, '"東京大学の図書館"')) == {0}
    assert set(scores(index, "ＰＹＴ*")) == {2}


def test_it_pickles_small_and_keeps_its_user_words():
    analyzer = LatticeAnalyzer(user_dictionary=["東京都庁"])
    blob = pickle.dumps(analyzer)
    assert len(blob) < 500
    assert pickle.loads(blob) == analyzer != LatticeAnalyzer()
    assert [token.text for token in tokens("東京都庁", pickle.loads(blob), mode="query")] == ["東京都庁"]


@pytest.mark.parametrize("options", [{"theta": -1}, {"theta": math.nan}, {"floor": 2}, {"model": "missing"}])
def test_bad_options_are_refused_at_once(options):
    with pytest.raises(InputError):
        LatticeAnalyzer(**options)
