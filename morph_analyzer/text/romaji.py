"""Romaji as it is typed into an input method, in Hepburn or kunrei spelling."""

import re
from functools import lru_cache

from morph_analyzer.text.scripts import is_hiragana

_PIECE = re.compile(
    r"(?P<nasal>n'|xn|nn(?![aiueoy])|n(?=[^aiueoy])|m(?=[bp]))"
    r"|(?P<doubled>([b-df-hj-np-tv-z])(?=\3)|t(?=ch))"
    r"|(?P<syllable>[b-df-hj-np-tv-z]{0,3}[aiueo])"
    r"|.",
    re.DOTALL,
)
# The letters that one more key or two would make a syllable of, perhaps after a doubled consonant.
_UNFINISHED = re.compile(r"(?:[xl]ts?|[cstdw]h|ts|[tdkg]w|[b-df-hj-np-tvxz]y|[b-df-hj-np-tv-z])\Z")
# The syllables that input methods read otherwise than jaconv does. They also take l for x, as in ltu.
_SYLLABLES = {
    "-": "ー",
    "xtsu": "っ",
    "ci": "し",
    "ce": "せ",
    "wha": "うぁ",
    "whi": "うぃ",
    "whe": "うぇ",
    "who": "うぉ",
}


def romaji_to_kana(text: str) -> tuple[str, str]:
    """Returns the text in hiragana, and the letters at its end that are not yet a syllable: いんさ and t for insat.

    A final n is unfinished, since it may become な as well as ん. Before a vowel, nn is read as in Hepburn:
    onna is おんな. Whatever is not romaji stays as it is, in lower case.
    """
    text = text.lower()
    unfinished = _UNFINISHED.search(text)
    kana: list[str] = []
    for piece in _PIECE.finditer(text):
        if unfinished and piece.start() == unfinished.start():
            return "".join(kana), unfinished[0]
        kana.append("ん" if piece["nasal"] else "っ" if piece["doubled"] else _syllable(piece[0]))
    return "".join(kana), ""


@lru_cache(maxsize=1024)
def _syllable(letters: str) -> str:
    """Returns the kana for one syllable, or the letters themselves if they are none."""
    import jaconv

    usual = re.sub("^l", "x", letters)
    if usual in _SYLLABLES or not usual.endswith(tuple("aiueo")):
        return _SYLLABLES.get(usual, letters)
    kana: str = jaconv.alphabet2kana(usual)
    # jaconv makes っ or ん of any consonant that it cannot place.
    return kana if is_hiragana(kana) and (len(kana) == 1 or not {"っ", "ん"} & set(kana)) else letters
