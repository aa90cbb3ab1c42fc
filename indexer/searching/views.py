"""Views of the field `text` that see only some columns. To a query each is a field, though nothing is stored for it."""

import json
from collections.abc import Callable, Hashable, Iterable
from typing import Literal

import numpy as np

from indexer.cells import marker
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences, union
from morph_analyzer.search.postings.source import Lengths, Source, Value
from morph_analyzer.search.ranking.proximity import places_of
from morph_analyzer.search.spelling.graph import units

BARRIER = terms.unit(terms.BARRIER)
_PREFIX = "text/"
# The text and the title are the first cells of every row.
_BODY_CELLS = 2


def view_name(kind: Literal["only", "except", "body"], columns: Iterable[str] = ()) -> str:
    """Returns the name of a view of only these columns, of all except them, or of the text and the title."""
    return _PREFIX + json.dumps([kind, *columns], ensure_ascii=False)


def is_view(fieldname: str) -> bool:
    return fieldname.startswith(_PREFIX)


def stored_field(fieldname: str) -> str:
    return "text" if is_view(fieldname) else fieldname


def only_columns(fieldname: str) -> list[str]:
    """Returns the columns to which a view is confined, if it is."""
    kind, *columns = json.loads(fieldname.removeprefix(_PREFIX)) if is_view(fieldname) else [""]
    return columns if kind == "only" else []


def cells_of(column: str, source: Source) -> Occurrences:
    """Returns the marker that follows each searched cell of a column."""
    return source.cached_list(("cells", marker(column)), units(marker(column)))


class View(Source):
    """It shares the whole field's cache, and its lengths, so that scores in the two can be added."""

    def __init__(self, field: Source, name: str) -> None:
        self._field, self._name = field, name
        self._kind, *self._columns = json.loads(name.removeprefix(_PREFIX))

    def occurrences(self, term: bytes) -> Occurrences:
        return self.cached_list(term, lambda view: view.read(term))

    def read(self, term: bytes) -> Occurrences:
        found = self._field.occurrences(term)
        if not found or term == BARRIER:
            return found
        ends, documents, is_seen = self.cached("cells", self._cells, lambda arrays: 17 * len(arrays[0]))
        cells = np.searchsorted(ends, places_of(found))
        is_in_row = documents[cells] == found.places()[0]
        return found.chosen(np.where(is_in_row, is_seen[cells], self._kind != "only").view(np.uint8))

    def cached(self, key: Hashable, compute: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        return self._field.cached((self._name, key), compute, size)

    def cached_list(self, key: Hashable, find: Callable[[Source], Occurrences]) -> Occurrences:
        return self._field.cached_list((self._name, key), lambda field: find(View(field, self._name)))

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        return self._field.terms_from(prefix, first)

    def read_lengths(self) -> Lengths:
        return self._field.lengths

    def frequency(self, term: bytes) -> float:
        return self._field.frequency(term)

    def _cells(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Returns where each cell ends, its document, and whether it is seen. The last two end with a sentinel."""
        barriers = self._field.barriers()
        ends, documents = places_of(barriers), barriers.places()[0]
        if self._kind == "body":
            is_seen = np.arange(len(ends)) - np.searchsorted(documents, documents) < _BODY_CELLS
        else:
            markers = union(cells_of(column, self._field) for column in self._columns)
            is_named = np.isin(np.arange(len(ends)), np.searchsorted(ends, places_of(markers)))
            is_seen = is_named == (self._kind == "only")
        return ends, np.append(documents, -1), np.append(is_seen, False)
