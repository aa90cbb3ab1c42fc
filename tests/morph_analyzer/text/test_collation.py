import pytest

from morph_analyzer.text.collation import collation_key


@pytest.mark.parametrize(
    "words",
    [
        "ゴトウ こんどう ザイゼン さいとう",
        "はは はば ばば ぱぱ はばたき",
        "きやく きゃくま キヤノン",
        "しょう しよう じょう じよう",
        "カー かぁ かあ かい カヌー",
        "すす すゞ すず すずき すせ",
        "ウイルス ヴェール うお",
        "アイ・ワ アイア 亜",
        "1 a あ ん",
    ],
)
def test_dictionary_order(words):
    assert [*reversed(words.split())] == sorted(words.split(), key=collation_key, reverse=True)
    assert len(set(map(collation_key, words.split()))) == len(words.split())


def test_the_script_does_not_count():
    assert collation_key("ごとー") == collation_key("ゴトー")
