"""Text that is still being typed into an input method: いんさt, ページばん."""

import re
from functools import cache
from typing import NamedTuple

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.spelling.readings import word_readings
from morph_analyzer.text.romaji import romaji_to_kana
from morph_analyzer.text.scripts import HIRAGANA, is_kana, to_katakana, unvoiced

_LAST_LETTERS = re.compile("(.*[^ -~])([a-z]{1,4})")
_UNCONVERTED = re.compile(f"(?:[{HIRAGANA}][{HIRAGANA}ー]*)?$")
_SHORTEST_ROMAJI = 3


class Unfinished(NamedTuple):
    """Folded text, and the kana that the letters typed after it may become."""

    text: str
    next_kana: tuple[str, ...] = ()

    @classmethod
    def ways_to_read(cls, typed: str) -> list["Unfinished"]:
        """Returns the text as it stands, and then with the letters at its end read as romaji, if they can be."""
        if found := _LAST_LETTERS.fullmatch(typed):
            text, letters = found.groups()
        else:
            text, letters = "", typed if typed.isascii() and len(typed) >= _SHORTEST_ROMAJI else ""
        kana, rest = romaji_to_kana(letters)
        is_romaji = bool(is_kana(kana)) if kana else bool(rest)
        return [cls(typed), cls(text + kana, _kana_from(rest))] if is_romaji else [cls(typed)]

    @property
    def beginnings(self) -> list[str]:
        """The texts of which a completion starts with one."""
        return [self.text + kana for kana in self.next_kana or ("",)]

    @property
    def converted(self) -> str:
        """The part before the last hiragana, if the text goes on in hiragana: ページ of ページばん."""
        head = _UNCONVERTED.sub("", self.text)
        return head if self.next_kana or head != self.text else ""

    def after(self, cut: int) -> "Unfinished":
        return self._replace(text=self.text[cut:])

    def may_start(self, language: Language, word: str) -> bool:
        """Whether a word inside a compound may be written or read so. There it may be voiced: 寺 as でら."""
        if not word or word.startswith(tuple(self.beginnings)):
            return bool(word)
        sounds = [to_katakana(text) for text in self.beginnings]
        readings = ["".join(language.read(word).readings), *word_readings(language.engine, word)]
        return any(reading.startswith((*sounds, *map(unvoiced, sounds))) for reading in readings)


@cache
def _kana_from(letters: str) -> tuple[str, ...]:
    """Returns the kana that start with these letters: た, ち, つ, て, と and っ for t."""
    if not letters:
        return ()
    endings = [glide + vowel for glide in ("", "y", "h", "s") for vowel in "aiueo"]
    syllables = {romaji_to_kana(letters + ending)[0] for ending in endings}
    if len(letters) == 1:
        syllables.add("ん" if letters == "n" else "っ")
    kana = set(filter(is_kana, syllables))
    return tuple(sorted(each for each in kana if len(each) == 1 or each[0] not in kana)) or (letters,)
