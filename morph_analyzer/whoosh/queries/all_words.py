"""The query that the parsers build for a run of text. Pickles name this module."""

from dataclasses import replace

from morph_analyzer.search.ranking import all_words
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.whoosh.queries.base import LatticeQuery


class AllWords(LatticeQuery):
    """Finds the documents that hold all the text's content words, anywhere. Those that have them near rank higher."""

    kind = all_words.AllWords
    # A parser with several default fields builds one query for each, and lets a word be in any of them.
    other_fields: tuple[str, ...] = ()

    def leaf(self, fieldname: str, boost: float) -> TextQuery:
        others = self.other_fields or tuple(name for name in self.boosts if name != fieldname)
        return replace(super().leaf(fieldname, boost), other_fields=others)  # type: ignore[call-arg]
