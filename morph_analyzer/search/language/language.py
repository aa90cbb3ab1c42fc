"""A field's options, compiled: all that indexing and queries need to know about words."""

import re
from dataclasses import replace
from functools import cached_property, lru_cache

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.indexing.floors import Floors
from morph_analyzer.search.indexing.inversion import Inverter
from morph_analyzer.search.indexing.vocabulary import Vocabulary
from morph_analyzer.search.language.options import Options, unpack
from morph_analyzer.search.language.query_text import QueryText, QueryWord
from morph_analyzer.search.language.synonyms import Synonyms
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import kinds_of
from morph_analyzer.search.postings.packed import PackedPostings
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_hiragana, kanji_in

_EMOJI = re.compile("[\u2600-\u27bf\U0001f000-\U0001faff]")
# An inverter's memory grows to fit its longest text. After one longer than this, it is not kept.
_LONGEST_KEPT_TEXT = 2_000_000


class Language:
    def __init__(self, engine: Engine, options: Options) -> None:
        self.engine = engine
        self.theta = options.theta
        self.variants = kinds_of(options.variants)
        self.finds_english = options.english
        self.all_words = options.all_words
        if options.floor is None:
            self.floors = Floors(**engine.model.settings.get("search_floors", {}))
        else:
            self.floors = Floors(*[options.floor] * len(Floors._fields))
        self.vocabulary = Vocabulary(engine, unpack(options.stop_words), options.stop_tags, options.english)
        self._options = options
        self._idle: list[Inverter] = []

    @cached_property
    def synonyms(self) -> Synonyms:
        return Synonyms(unpack(self._options.synonyms))

    @cached_property
    def _user_surfaces(self) -> frozenset[str]:
        return frozenset(fold(word.surface) for word in self.engine.user_words)

    @cached_property
    def spaced_user_words(self) -> dict[str, list[str]]:
        """The user's words that hold a space, by reading. No word of a text holds one, so they have no term."""
        surfaces: dict[str, list[str]] = {}
        for word in self.engine.user_words:
            if word.reading and len(word.surface.split()) > 1:
                surfaces.setdefault(word.reading, []).append(word.surface)
        return surfaces

    def may_spell_a_loanword(self, reading_term: bytes) -> bool:
        """Whether the word of a reading term could be a loanword: it has no kanji, or it is one of the user's words.

        A loanword that the dictionary spells in kanji, such as 珈琲, is found through its standard spelling instead.
        """
        surface = terms.surface_of(reading_term)
        return not kanji_in(surface) or surface in self._user_surfaces

    def postings(self, text: str, boost: float = 1) -> PackedPostings:
        """Returns what a text adds to an index. Each call borrows an inverter, so threads share no memory."""
        try:
            inverter = self._idle.pop()
        except IndexError:
            inverter = Inverter(self.engine, self.theta, self.floors, self.vocabulary)
        postings = inverter.invert(text, boost)
        if len(text) <= _LONGEST_KEPT_TEXT:
            self._idle.append(inverter)
        return postings

    def invert(self, text: str, boost: float = 1) -> list[terms.Posting]:
        return self.postings(text, boost).rows()

    def read(self, text: str) -> QueryText:
        """Returns the text's analysis. The parser, each field and the snippets all ask for it, so it is cached."""
        return _read(self.engine, text)

    def has_content(self, word: QueryWord) -> bool:
        # する, いる and ある are verbs, but nearly every document has them. An emoji is tagged as punctuation.
        if is_hiragana(word.surface) and word.roles & Role.MAY_BE_AUXILIARY:
            return False
        return bool(self.engine.model.content_tags[word.tag] or _EMOJI.match(word.surface))

    def is_stopped(self, word: QueryWord) -> bool:
        return self.vocabulary.is_stopped(word.entry, word.tag, word.surface)

    def is_stop_text(self, text: str) -> bool:
        """Whether the text is a stop word, or holds nothing else."""
        if not (self._options.stop_words or self._options.stop_tags):
            return False
        read = self.read(text)
        return self.vocabulary.is_stop_word("".join(read.units)) or all(map(self.is_stopped, read.words))


def language_of(options: Options) -> Language:
    # The cache is keyed by a copy, so that it does not keep alive what the options have loaded.
    return _compile(options.engine, replace(options))


_compile = lru_cache(maxsize=8)(Language)
_read = lru_cache(maxsize=256)(QueryText)
