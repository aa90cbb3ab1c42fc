"""The queries for one keyword, phrase, prefix or pattern. Pickles name this module."""

from collections.abc import Iterable
from typing import Any

from whoosh.query import Wildcard

from morph_analyzer.search.postings.terms import FIRST_WORD
from morph_analyzer.search.ranking import words
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh.queries.base import LatticeQuery


class Keyword(LatticeQuery):
    """Finds the text as a word or as adjacent words, in any spelling, weighted by how likely it is to be that."""

    kind = words.Keyword


class SureKeyword(LatticeQuery):
    """Finds only the sure matches of a keyword. The parsers build it for an excluded word."""

    kind = words.SureKeyword


class ExactPhrase(LatticeQuery):
    """Finds the text as it was typed, wherever it occurs. Where it cuts a word, it scores low."""

    kind = words.ExactPhrase


class WordPrefix(LatticeQuery):
    """Finds the text at the start of a word."""

    kind = words.WordPrefix

    def _indexed_words(self, ixreader: Any, fieldname: str) -> Iterable[bytes]:
        longer = [term for term in ixreader.expand_prefix(fieldname, fold(self.text)) if term >= FIRST_WORD]
        return longer or super()._indexed_words(ixreader, fieldname)


class WordPattern(LatticeQuery):
    """Finds a word in which * stands for any characters and ? for one."""

    kind = words.WordPattern

    def _indexed_words(self, ixreader: Any, fieldname: str) -> Iterable[bytes]:
        pattern = Wildcard(fieldname, fold(self.text).replace("[", "[[]"))
        return (term for _, term in pattern.expanded_terms(ixreader) if term >= FIRST_WORD)
