import pytest

from morph_analyzer.text.romaji import romaji_to_kana

FINISHED = """
insatsu いんさつ  insatu いんさつ  INSATU いんさつ  shashinn しゃしん
syasinn しゃしん  fuji ふじ  huzi ふじ  tuduki つづき
onna おんな  onnna おんな  konnnichiha こんにちは  kan'i かんい
kannji かんじ  shimbunn しんぶん  konnyaku こんにゃく  kitte きって
matcha まっちゃ  maccha まっちゃ  kixtute きって  kiltsute きって
sa-ba- さーばー  fairu ふぁいる  fuxairu ふぁいる  puropathi ぷろぱてぃ
dhisuku でぃすく  jyouhou じょうほう  zyouhou じょうほう  windou うぃんどう
lyo ょ  wo を  いんさtu いんさつ
"""


@pytest.mark.parametrize(("typed", "kana"), list(zip(FINISHED.split()[::2], FINISHED.split()[1::2], strict=True)))
def test_whole_syllables_become_hiragana(typed, kana):
    assert romaji_to_kana(typed) == (kana, "")


@pytest.mark.parametrize(
    ("typed", "kana", "rest"),
    [
        ("insat", "いんさ", "t"),
        ("insats", "いんさ", "ts"),
        ("いんさt", "いんさ", "t"),
        ("hon", "ほ", "n"),
        ("honnn", "ほん", "n"),
        ("kitt", "きっ", "t"),
        ("kink", "きん", "k"),
        ("ky", "", "ky"),
        ("", "", ""),
    ],
)
def test_the_letters_of_an_unfinished_syllable_are_given_apart(typed, kana, rest):
    assert romaji_to_kana(typed) == (kana, rest)


def test_what_is_not_romaji_stays():
    assert romaji_to_kana("3印刷stra") == ("3印刷stra", "")
