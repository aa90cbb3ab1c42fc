"""Dictionary order for kana, after JIS X 4061. Other characters keep the order of their code points.

Indexes store their columns in this order: after any change, raise `indexer.columns.keys.VERSION`.
"""

import re
import unicodedata

from morph_analyzer.text.scripts import to_hiragana, unvoiced

_KANA = [chr(code) for code in range(ord("ぁ"), ord("ゖ") + 1)]
_LARGE = dict(zip("ぁぃぅぇぉっゃゅょゎゕゖ", "あいうえおつやゆよわかけ", strict=True))
_BASE = {kana: unvoiced(_LARGE.get(kana, kana)) for kana in _KANA}
_ROWS = (
    "あかさたなはまやらわ",
    "いきしちにひみりゐ",
    "うくすつぬふむゆる",
    "えけせてねへめれゑ",
    "おこそとのほもよろを",
    "ん",
)
_VOWEL = {kana: row[0] for row in _ROWS for kana in row}

# Each table writes a text's letters as the weights of one level. Punctuation goes before all letters and digits.
_LETTERS = str.maketrans(_BASE | {mark: f"!{mark}" for mark in "、。・〜「」『』【】〈〉《》〔〕"})
_VOICING = str.maketrans(
    {kana: unicodedata.normalize("NFD", kana)[1:] or "0" for kana in _KANA} | {"ー": "0", "ゝ": "0", "ゞ": "\u3099"}
)
_SIZE = str.maketrans(dict.fromkeys(_KANA, "3") | dict.fromkeys(_LARGE, "1") | {"ー": "0", "ゝ": "2", "ゞ": "2"})
_REPEATED = re.compile("([ぁ-ゖ])([ーゝゞ]+)")


def collation_key(folded: str) -> tuple[str, str, str]:
    """Returns a key that orders texts in NFKC by their plain kana, so that ゴトウ comes before コンドウ.

    Ties go by voicing (は, ば, ぱ), and then by size (ー, small kana, ゝ, large kana). The script does not count.
    """
    text = to_hiragana(folded).replace("ヽ", "ゝ").replace("ヾ", "ゞ")
    return _REPEATED.sub(_spelled_out, text.translate(_LETTERS)), text.translate(_VOICING), text.translate(_SIZE)


def _spelled_out(run: re.Match[str]) -> str:
    """ー stands for the vowel of the kana before it, and ゝ for that kana."""
    letters = run[1]
    for mark in run[2]:
        letters += _VOWEL[letters[-1]] if mark == "ー" else letters[-1]
    return letters
