"""A phrase with slop. Pickles name this module."""

from morph_analyzer.search.ranking import proximity
from morph_analyzer.whoosh.queries.base import LatticeQuery


class NearPhrase(LatticeQuery):
    """Finds "京都 寺~5": those parts in order and near. Whoosh's own phrase would let every character stray."""

    kind = proximity.NearPhrase
