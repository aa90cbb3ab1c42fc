"""A field's options, compiled: all that indexing and queries need to know about words."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from morph_analyzer.engine import Engine
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh.indexing.inversion import invert
from morph_analyzer.whoosh.indexing.vocabulary import Vocabulary
from morph_analyzer.whoosh.options import Options, unpack
from morph_analyzer.whoosh.postings import terms
from morph_analyzer.whoosh.spelling.kinds import kinds_of
from morph_analyzer.whoosh.spelling.query_text import QueryText, QueryWord
from morph_analyzer.whoosh.spelling.scripts import kanji_in
from morph_analyzer.whoosh.spelling.synonyms import Synonyms


class Floors(NamedTuple):
    """The least probabilities that count. A model's `settings["search_floors"]` overrides these."""

    word: float = 0.02  # of a word that is indexed as a term
    unknown: float = 0.4  # of one that no dictionary has: each unlikely one would be a new term
    character: float = 1e-3  # of a match for a keyword of one unit
    short: float = 5e-5  # of two or three
    long: float = 0.0  # of more, which seldom occur by accident

    def of_match(self, size: int) -> float:
        return self.character if size == 1 else self.short if size <= 3 else self.long


class Language:
    def __init__(self, engine: Engine, options: Options) -> None:
        self.engine = engine
        self.theta = options.theta
        self.variants = kinds_of(options.variants)
        self.finds_english = options.english
        if options.floor is None:
            self.floors = Floors(**engine.model.settings.get("search_floors", {}))
        else:
            self.floors = Floors(*[options.floor] * len(Floors._fields))
        self.vocabulary = Vocabulary(engine, unpack(options.stop_words), options.stop_tags, options.english)
        self._options = options

    @cached_property
    def synonyms(self) -> Synonyms:
        return Synonyms(unpack(self._options.synonyms))

    @cached_property
    def _user_surfaces(self) -> frozenset[str]:
        return frozenset(fold(word.surface) for word in self.engine.user_words)

    @cached_property
    def spaced_user_words(self) -> dict[str, list[str]]:
        """By reading, those that hold a space. No word of a text does, so the index has no term for them."""
        surfaces: dict[str, list[str]] = {}
        for word in self.engine.user_words:
            if word.reading and len(word.surface.split()) > 1:
                surfaces.setdefault(word.reading, []).append(word.surface)
        return surfaces

    def may_spell_a_loanword(self, reading_term: bytes) -> bool:
        """Kanji do so only where a dictionary says it: 珈琲 has a key of its own, and a user's word is trusted."""
        surface = terms.surface_of(reading_term)
        return not kanji_in(surface) or surface in self._user_surfaces

    def invert(self, text: str, boost: float = 1) -> list[tuple[bytes, int, float, bytes]]:
        return invert(self.engine, text, self.theta, self.floors, self.vocabulary, boost)

    def read(self, text: str) -> QueryText:
        return QueryText(self.engine, text)

    def is_stopped(self, word: QueryWord) -> bool:
        return self.vocabulary.is_stopped(word.entry, word.tag, word.surface)

    def is_stop_text(self, text: str) -> bool:
        """Whether the text is a stop word, or holds nothing else."""
        if not (self._options.stop_words or self._options.stop_tags):
            return False
        read = self.read(text)
        return self.vocabulary.is_stop_word("".join(read.units)) or all(map(self.is_stopped, read.words))


def language_of(options: Options) -> Language:
    # A copy is the key, so that the cache does not hold on to what the options have loaded.
    return _compile(options.engine, replace(options))


_compile = lru_cache(maxsize=8)(Language)
