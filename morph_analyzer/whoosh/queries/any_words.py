"""The query for a question or any other running text. Pickles name this module."""

from morph_analyzer.search.ranking import any_words
from morph_analyzer.whoosh.queries.base import LatticeQuery


class AnyWords(LatticeQuery):
    """Finds the documents that hold any of the text's content words, best first."""

    kind = any_words.AnyWords
