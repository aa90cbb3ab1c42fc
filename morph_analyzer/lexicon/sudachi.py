"""Reading the nouns of SudachiDict, which is newer than UniDic, has its tags, and says how compounds split."""

from collections.abc import Iterator
from typing import NamedTuple

from morph_analyzer.extras import require_extra
from morph_analyzer.lexicon.mecab_features import kana_reading, pos_tuple
from morph_analyzer.lexicon.tags import Role, Tag, roles_of
from morph_analyzer.text.folding import fold


class Noun(NamedTuple):
    parts: tuple[str, ...]  # its short units, folded
    pos: Tag
    reading: str
    standard: str  # the one spelling that all variants of the word share

    @property
    def surface(self) -> str:
        return "".join(self.parts)


def read_sudachi_nouns() -> Iterator[Noun]:
    """Yields the nouns of the installed core dictionary, except numerals and those in Latin letters."""
    require_extra("sudachidict_core", "train", "SudachiDict")
    sudachi = require_extra("sudachipy", "train", "SudachiDict")
    for entry in sudachi.Dictionary(dict="core").entries():
        pos = pos_tuple(*entry.part_of_speech()[:4])
        if roles_of(pos) & (Role.NOUN | Role.NUMERAL) == Role.NOUN and not (surface := entry.surface()).isascii():
            parts = tuple(fold(part.surface()) for part in entry.split(sudachi.SplitMode.A)) or (fold(surface),)
            if all(part.split() == [part] for part in parts):
                yield Noun(parts, pos, kana_reading(entry.reading_form()), entry.normalized_form())
