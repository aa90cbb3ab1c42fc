"""The queries for one keyword, phrase, prefix or pattern."""

import re
from fnmatch import translate

from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh import terms
from morph_analyzer.whoosh.base_query import LatticeQuery
from morph_analyzer.whoosh.keywords import keyword_spellings, prefix_spellings
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.occurrences import Occurrences, union
from morph_analyzer.whoosh.scoring import SURE
from morph_analyzer.whoosh.sources import Source
from morph_analyzer.whoosh.spellings import Spellings

_WILDCARD = re.compile("[*?]")


class Keyword(LatticeQuery):
    """The text as a word or a run of words, in any spelling, weighted by how likely it is to be that."""

    def _find(self, language: Language, source: Source) -> Occurrences:
        text = language.read(self.text)
        if language.is_stop_text(text):
            return Occurrences()
        return keyword_spellings(language, text).find(source).likely(language.floors.of_match(len(text.units)), SURE)


class ExactPhrase(LatticeQuery):
    """The text as it was typed, wherever it occurs. Where it cuts a word, it scores low."""

    def _find(self, language: Language, source: Source) -> Occurrences:
        return Spellings(language.read(self.text)).find(source)

    def _as_typed(self) -> str:
        return f'"{self.text}"'


class WordPrefix(LatticeQuery):
    """The text at the start of a word."""

    def _find(self, language: Language, source: Source) -> Occurrences:
        text = language.read(self.text)
        found = prefix_spellings(language, text).find(source).marked(open_end=True)
        return found.likely(language.floors.of_match(len(text.units)), SURE)

    def _as_typed(self) -> str:
        return f"{self.text}*"


class WordPattern(LatticeQuery):
    """A word in which * stands for any characters and ? for one."""

    def _find(self, language: Language, source: Source) -> Occurrences:
        pattern = re.sub(r"\*+", "*", fold(self.text))
        inner = pattern.strip("*")
        open_start, open_end = pattern.startswith("*"), pattern.endswith("*")
        found = Occurrences()
        if inner and not _WILDCARD.search(inner):
            text = language.read(inner)
            found = (prefix_spellings(language, text) if open_end else Spellings(text)).find(source)
            found = found.marked(open_start=open_start, open_end=open_end)
            if not (open_start and inner[0].isascii()):
                return found.likely(language.floors.of_match(len(text.units)), SURE)
        # Only the list of words can tell what stands in the middle, or at the start of a Latin word.
        matches = re.compile(translate(pattern.replace("[", "[[]"))).match
        words = source.terms_from(terms.word(_WILDCARD.split(pattern)[0]), terms.FIRST_WORD)
        found |= union(source.occurrences(word) for word in words if matches(word.decode()))
        return found.likely(language.floors.short, SURE)
