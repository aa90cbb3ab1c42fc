"""Lets Whoosh's own queries read the postings of a `LatticeField`."""

from whoosh.formats import Format

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences


class LatticeFormat(Format):
    def decode_positions(self, value: bytes) -> list[int]:
        return [position for position, *_ in _rows(value)]

    def decode_position_boosts(self, value: bytes) -> list[tuple[int, float]]:
        return [(position, probability) for position, _, _, probability in _rows(value)]

    def decode_frequency(self, value: bytes) -> int:
        return len(_rows(value))


def _rows(value: bytes) -> list[tuple[int, int, int, float]]:
    occurrences = Occurrences()
    occurrences.read(0, value)
    return [] if value == terms.BORROWED else occurrences.rows()
