"""Tags for a corpus that has none, so that a model can still tell punctuation from words."""

from collections.abc import Sequence
from types import SimpleNamespace

import regex

from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.training.gold import Annotated

_KINDS = regex.compile(r"(?P<PUNCT>[\p{P}\p{S}]+)|(?P<NUM>\p{N}[\p{N}\p{P}]*)|(?P<X>.*)", regex.DOTALL)


def with_guessed_tags(sentences: Sequence[Annotated], dictionary: Sequence[DictionaryEntry]) -> list[Annotated]:
    """A word takes the tag of its cheapest entry in the dictionary; failing that, PUNCT, NUM or X by its characters."""
    listed = {entry.surface: entry.pos for entry in sorted(dictionary, key=lambda entry: -entry.cost)}

    def guess(word: str) -> Tag:
        found = _KINDS.fullmatch(word)
        assert found and found.lastgroup
        return listed.get(word) or (found.lastgroup,)

    return [SimpleNamespace(text=each.text, words=each.words, tags=list(map(guess, each.words))) for each in sentences]
