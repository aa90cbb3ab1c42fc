"""Lemmas, readings, conjugation and long units, as the shipped models give them."""

import copy
import pickle

import pytest
from small_index import found

from morph_analyzer import Analyzer, InputError, Morpheme
from morph_analyzer.engine import load_engine

analyzer = Analyzer()


@pytest.mark.parametrize("model", ["ja", "ja-juman"])
@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("本を買う", "ホンヲカウ"),
        ("友達に会う", "トモダチニアウ"),
        ("誰も来ない", "ダレモコナイ"),
        ("誰か来ます", "ダレカキマス"),
        ("急いで帰る", "イソイデカエル"),
        ("道を通った", "ミチヲトオッタ"),
        ("鉛筆が一本", "エンピツガイッポン"),
        ("三本の木", "サンボンノキ"),
        ("五月三日", "ゴガツミッカ"),
        ("四月", "シガツ"),
        ("１，２００円", "センニヒャクエン"),
        ("日本人", "ニホンジン"),
        ("アメリカ人", "アメリカジン"),
        ("株式会社", "カブシキガイシャ"),
        ("東京都港区", "トウキョウトミナトク"),
    ],
)
def test_readings(request, model, text, reading):
    if model == "ja-juman" and text in ("道を通った", "五月三日"):
        request.applymarker(pytest.mark.xfail(reason="ja-juman reads カヨッタ and サツキ"))
    assert "".join(word.reading for word in Analyzer(model).tokenize(text)) == reading


@pytest.mark.parametrize(
    ("text", "lemma"),
    [("急いで帰る", "急ぐ"), ("道を通った", "通る"), ("学校に通った", "通う"), ("会議を行った", "行う")],
)
def test_lemmas(text, lemma):
    assert lemma in [word.lemma for word in analyzer.tokenize(text)]


def test_the_spellings_of_a_word_are_normalized_to_one():
    words = [analyzer.tokenize(f"{spelling}だった")[0] for spelling in ("きれい", "キレイ", "綺麗", "奇麗")]
    assert {(word.normalized, word.conjugation_type, word.conjugation_form) for word in words} == {("綺麗", "", "")}


@pytest.mark.parametrize(
    ("model", "text", "kind", "form"),
    [
        ("ja", "走った", "五段-ラ行", "連用形-促音便"),
        ("ja", "買う。", "五段-ワア行", "終止形-一般"),
        ("ja", "買う人", "五段-ワア行", "連体形-一般"),
        ("ja", "見ない", "上一段-マ行", "未然形-一般"),
        ("ja", "見ます", "上一段-マ行", "連用形-一般"),
        ("ja-juman", "走った", "子音動詞ラ行", "タ形"),
    ],
)
def test_conjugation(model, text, kind, form):
    word = Analyzer(model).tokenize(text)[0]
    assert (word.conjugation_type, word.conjugation_form) == (kind, form)


def test_the_attributes_stand_outside_the_tuple_and_survive_copying():
    word = analyzer.tokenize("わかった")[0]
    for other in (pickle.loads(pickle.dumps(word)), copy.deepcopy(word), word._replace(is_unknown=False)):
        assert (other, len(other), other.normalized, other.conjugation_type) == (word, 7, "分かる", "五段-ラ行")
    built = Morpheme(*word)
    assert (built, built.normalized, built.conjugation_form) == (word, "わかる", "")
    with pytest.raises(AttributeError):
        word.conjugation_type = ""


def test_an_unknown_name_in_kanji_is_read_and_found_by_its_sound():
    text = "炭吉が走る"
    name = analyzer.tokenize(text)[0]
    assert (name.surface, name.reading, name.is_unknown) == ("炭吉", "スミキチ", True)
    assert found([text, "太郎が走る"], "すみきち") == [text]


def test_search_gets_the_likeliest_homograph_first():
    engine = load_engine()
    for surface, lemma, reading in [("急い", "急ぐ", "イソイ"), ("私", "私", "ワタシ"), ("買う", "買う", "カウ")]:
        entry, _ = engine.model.lexicon.entries_of(surface)[0]
        assert engine.describe(entry, surface)[:2] == (lemma, reading)
    assert found(["先を急ぐ", "本を買う"], "急いで") == ["先を急ぐ"]
    assert found(["先を急ぐ", "本を買う"], "かう") == ["本を買う"]


def test_long_units():
    words = analyzer.tokenize("従業員は駐車場について勉強した", units="long")
    assert [word.surface for word in words] == ["従業員", "は", "駐車場", "について", "勉強し", "た"]
    assert (words[0].reading, words[3].pos) == ("ジュウギョウイン", ("助詞", "格助詞"))
    assert (words[4].pos[0], words[4].lemma, words[4].conjugation_type) == ("動詞", "勉強する", "サ行変格")


@pytest.mark.parametrize("text", ["", " ", "ＵＳＢ メモリ。㍿ｶﾞｽ\n三\ud800本", "1,2,3.4.5" * 30])
def test_long_units_cover_the_text_as_short_ones_do(text):
    words = analyzer.tokenize(text, units="long")
    assert "".join(word.surface for word in words) == "".join(analyzer.split(text))
    assert all(text[word.start : word.end] == word.surface for word in words)


def test_units_that_cannot_be_had_are_refused():
    with pytest.raises(InputError, match="'short' or 'long'"):
        analyzer.tokenize("猫", units="middle")
    with pytest.raises(InputError, match="no long units"):
        Analyzer("zh").tokenize("猫", units="long")
