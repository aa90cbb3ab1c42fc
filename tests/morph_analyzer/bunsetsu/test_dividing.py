from unicodedata import normalize

import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer import Analyzer, InputError
from morph_analyzer.bunsetsu.divider import METHODS
from morph_analyzer.models.storage import shipped_models

JAPANESE = [name for name in shipped_models() if name.startswith("ja")]
PARTS = [
    "京都",
    "寺",
    "に",
    "行った",
    "ことができる",
    "ゑ",
    "ー",
    "。",
    "「",
    "」",
    " ",
    "\n",
    "㍿",
    "ｶﾞ",
    "か\u3099",
    "abc",
    "12",
]
TEXTS = st.lists(st.sampled_from([*PARTS, "👨\u200d👩", "\ud800"]) | st.text(max_size=3), max_size=20).map("".join)


def composed(parts):
    """Not `fold`, which reads ー after a Latin letter as a minus, and so differs when they are rightly cut apart."""
    return "".join(normalize("NFKC", part) for part in parts)


@pytest.mark.parametrize("model", JAPANESE)
@pytest.mark.parametrize(
    "divided",
    [
        "私は 昨日 東京大学の 図書館で 本を 読んでいた。",
        "彼は 「明日 行く」と 言った。 しかし、 雨が 降った。",
        "ＵＳＢメモリを ﾊﾟｿｺﾝに 挿してください。",
        "お茶を ゆっくり 飲みたい",
    ],
)
def test_the_best_division(model, divided):
    assert Analyzer(model).bunsetsu(divided.replace(" ", "")) == divided.split()


@pytest.mark.parametrize(("model", "method"), [*((m, way) for m in JAPANESE for way in METHODS), ("zh", "best")])
@given(text=TEXTS)
def test_bunsetsu_spell_the_text_and_cut_no_character(model, method, text):
    bunsetsu = Analyzer(model).bunsetsu(text, method)
    assert all(bunsetsu)
    assert "".join(bunsetsu) == "".join(text.split())
    assert composed(bunsetsu) == composed(text.split())


@given(TEXTS)
def test_the_best_division_cuts_only_between_words(text):
    words = iter(Analyzer().split(text))
    for bunsetsu in Analyzer().bunsetsu(text):
        while bunsetsu:
            word = next(words)
            assert bunsetsu.startswith(word)
            bunsetsu = bunsetsu[len(word) :]


@pytest.mark.parametrize("method", METHODS)
def test_a_users_word_stays_whole(method):
    text = "もののけのもりで遊ぶ。"
    assert Analyzer(user_dictionary=[{"surface": "もののけのもり"}]).bunsetsu(text, method) == [
        "もののけのもりで",
        "遊ぶ。",
    ]


@pytest.mark.parametrize("method", METHODS)
def test_a_long_text_and_a_long_word(method):
    assert Analyzer().bunsetsu("猫が魚を食べた。" * 3000, method) == ["猫が", "魚を", "食べた。"] * 3000
    assert any("a" * 500 in bunsetsu for bunsetsu in Analyzer().bunsetsu("猫が" + "a" * 500 + "を見た", method))


def test_chinese_is_divided_into_words_with_their_punctuation():
    assert Analyzer("zh").bunsetsu("他说：“我喜欢北京。”") == ["他", "说：", "“我", "喜欢", "北京。”"]
    with pytest.raises(InputError, match="for Japanese"):
        Analyzer("zh").bunsetsu_choices("北京")


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="choose from best"):
        Analyzer().bunsetsu("猫", "longest")
    with pytest.raises(InputError, match="decode"):
        Analyzer().bunsetsu("猫".encode())
