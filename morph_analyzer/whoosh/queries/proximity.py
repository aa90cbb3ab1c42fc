"""A phrase with slop. Pickles name this module."""

from morph_analyzer.search.ranking import proximity
from morph_analyzer.whoosh.queries.base import LatticeQuery


class NearPhrase(LatticeQuery):
    """The text is "京都 寺~5". Whoosh's own phrase would take quadratic time, and let every character stray."""

    kind = proximity.NearPhrase
