"""The queries for one keyword, phrase, prefix or pattern."""

import re
from fnmatch import translate

from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.postings.occurrences import Occurrences, union
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.bm25 import SURE
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.search.spelling.graph import Spellings
from morph_analyzer.search.spelling.keywords import keyword_spellings, prefix_spellings, thorough_spellings
from morph_analyzer.text.folding import fold

# An excluded word drops a document only if it is likelier than not to be a word there.
SURE_MATCH = 0.5
# The most units that a star stands for when its pattern covers several words.
_WIDEST_STAR = 2
# A pattern with more stars in its middle must match a single word, since each star multiplies the partial matches.
_MOST_STARS = 4


class Keyword(TextQuery):
    """Finds the text as a word or as adjacent words, in any spelling, weighted by how likely it is to be that."""

    def find(self, language: Language, source: Source) -> Occurrences:
        if language.is_stop_text(self.text):
            return Occurrences()
        text = language.read(self.text)
        return thorough_spellings(language, text).find(source).likely(language.floors.of_match(len(text.units)), SURE)


class SureKeyword(Keyword):
    """Finds only the sure matches of a keyword. An exclusion uses this, since it must not drop a document by chance.

    A word that merely sounds or looks the same is no match. A dictionary form finds its inflections; another form, only
    itself.
    """

    def find(self, language: Language, source: Source) -> Occurrences:
        text = language.read(self.text)
        first = next((word for word in text.words if word.roles & (Role.VERB | Role.ADJECTIVE)), None)
        is_last = first is not None and first is text.words[-1]
        inflects = first and is_last and language.engine.describe(first.entry, first.surface).lemma == first.surface
        unsure = Kind.READING | Kind.ENGLISH | Kind.GUESS | (0 if inflects else Kind.INFLECTION)
        return keyword_spellings(language, text).find(source).filtered(SURE_MATCH, unsure)


class ExactPhrase(TextQuery):
    """Finds the text as it was typed, wherever it occurs. Where it cuts a word, it scores low."""

    def find(self, language: Language, source: Source) -> Occurrences:
        return Spellings(language.read(self.text)).find(source)

    def as_typed(self) -> str:
        return f'"{self.text}"'


class WordPrefix(TextQuery):
    """Finds the text at the start of a word, and all that the keyword finds."""

    def find(self, language: Language, source: Source) -> Occurrences:
        text = language.read(self.text)
        found = prefix_spellings(language, text).find(source) | thorough_spellings(language, text).find(source)
        found = found.marked(open_end=True)
        return found.likely(language.floors.of_match(len(text.units)), SURE)

    def as_typed(self) -> str:
        return f"{self.text}*"


class WordPattern(TextQuery):
    """Finds a word in which * stands for any characters and ? for one."""

    @property
    def scans_terms(self) -> bool:
        return True

    def find(self, language: Language, source: Source) -> Occurrences:
        pattern = re.sub(r"\*+", "*", fold(self.text))
        inner = pattern.strip("*")
        found = Occurrences()
        if inner and inner == inner.strip("?") and inner.count("*") <= _MOST_STARS:
            found = _find_pieces(language, source, inner, pattern.startswith("*"), pattern.endswith("*"))
            if "*" not in inner and not any(character.isascii() for character in inner.replace("?", "")):
                return found.likely(language.floors.of_match(len(inner)), SURE)
        # Positions cannot match a wildcard inside a Latin word or at either end, so the indexed words are scanned too.
        matches = re.compile(translate(pattern.replace("[", "[[]"))).match
        words = source.terms_from(terms.word(re.split("[*?]", pattern)[0]), terms.FIRST_WORD)
        found |= union(source.occurrences(word) for word in words if matches(word.decode()))
        return found.likely(language.floors.short, SURE)


def _find_pieces(language: Language, source: Source, inner: str, open_start: bool, open_end: bool) -> Occurrences:
    """Joins the pieces between wildcards by position, so that the match may be several short words: 研?所."""
    first, *rest = re.split("([*?]+)", inner)
    found = Spellings(language.read(first)).find(source)
    for wildcards, piece in zip(rest[::2], rest[1::2], strict=True):
        least = wildcards.count("?")
        widths = range(least, least + 1 + ("*" in wildcards) * _WIDEST_STAR)
        found = found and union(map(found.widened, widths)).followed_by(Spellings(language.read(piece)).find(source))
    return found.marked(open_start=open_start, open_end=open_end)
