"""The kept columns of all documents as arrays, to filter, sort and count any number of hits at once."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property

import numpy as np
from whoosh.reading import SegmentReader

from indexer.document import Value
from indexer.schema import FILE_COLUMNS, read_cards
from indexer.searching.filters import (
    YEAR_LAST,
    Condition,
    Key,
    extents_of,
    fold,
    group_label,
    label,
    predicate,
    sort_key,
)
from morph_analyzer.errors import InputError

MAX_CONDITIONS = 100


class _Column:
    """Pairs of a document and a value's code: a document may have no value, or a list of them."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.values: dict[str, int] = {}
        self.documents = array("i")
        self.codes = array("i")

    def add(self, document: int, value: Value) -> None:
        for text in dict.fromkeys(map(label, value)) if isinstance(value, list) else (label(value),):
            self.documents.append(document)
            self.codes.append(self.values.setdefault(text, len(self.values)))

    def fill_from(self, other: "_Column") -> None:
        """Gives each document that has no value here its value in the other column."""
        filled, values = set(self.documents), list(other.values)
        for document, code in zip(other.documents, other.codes, strict=True):
            if document not in filled:
                self.add(document, values[code])

    @cached_property
    def keys(self) -> list[Key]:
        return [sort_key(value) for value in self.values]

    def require_order(self, name: str, operand: str | None = None) -> None:
        """Refuses to order by what would silently compare as plain text."""
        if odd := next(filter(YEAR_LAST.match, self.values), None):
            raise InputError(f"{name} cannot be ordered, as it has dates like {odd[:30]!r}; write them year first")
        if operand is not None and self.values and extents_of(operand).keys().isdisjoint(kind for kind, _ in self.keys):
            example = next(iter(self.values))[:30]
            raise InputError(f"{operand[:30]!r} cannot be compared with {name}; give a value like {example!r}")

    @cached_property
    def ranks(self) -> np.ndarray:
        ranks = {key: rank for rank, key in enumerate(sorted(set(self.keys)))}
        return np.array([ranks[key] for key in self.keys], np.int64)

    @cached_property
    def groups(self) -> tuple[list[str], np.ndarray]:
        """The labels that a facet counts, in order, and the number of the label of each (document, value) pair."""
        own = list(map(group_label, self.values))
        numbers = {name: number for number, name in enumerate(sorted(set(own)))}
        return list(numbers), np.array([numbers[name] for name in own], np.int64)[self.codes]

    def documents_where(self, comparison: str, operand: str) -> np.ndarray:
        holds = np.fromiter(map(predicate(comparison, operand), self.values, self.keys), bool, len(self.values))
        return np.asarray(self.documents)[holds[self.codes]]


class Columns:
    def __init__(self, readers: Iterable[tuple[SegmentReader, int]], size: int, dates: Mapping[str, str]) -> None:
        self._size = size
        # By folded name: one file's Category is another's category.
        self._columns = {name: _Column(name) for name in FILE_COLUMNS}
        folded = cache(fold)
        for reader, base in readers:
            for number, card in read_cards(reader):
                if not reader.is_deleted(number):
                    for name, value in card.all_columns(dates).items():
                        if folded(name) not in self._columns:
                            self._columns[folded(name)] = _Column(name)
                        self._columns[folded(name)].add(base + number, value)
        for name in FILE_COLUMNS:
            # Once some row has a date of its own, file_date must reach every document, and not only such rows.
            if f"file_{name}" in self._columns:
                self._columns[f"file_{name}"].fill_from(self._columns[name])

    def sizes(self) -> dict[str, int]:
        return {column.name: len(column.values) for column in self._columns.values()}

    def satisfying(self, conditions: Sequence[Condition]) -> np.ndarray:
        """A mask of the documents. Several = or ^= on one column mean any of them; all else must hold."""
        if len(conditions) > MAX_CONDITIONS:
            raise InputError(f"there are over {MAX_CONDITIONS} conditions; give fewer")
        allowed = np.ones(self._size, bool)
        choices: dict[_Column, np.ndarray] = defaultdict(lambda: np.zeros(self._size, bool))
        for name, comparison, operand in conditions:
            column = self._find(name)
            is_equality = comparison in ("=", "!=")
            if comparison[0] in "<>":
                column.require_order(name, operand)
            holds = np.zeros(self._size, bool)
            if is_equality and not operand.strip():  # Asks for the documents that have no value.
                holds[column.documents] = True
                holds = ~holds
            else:
                holds[column.documents_where("=" if is_equality else comparison, operand)] = True
            if comparison in ("=", "^="):
                choices[column] |= holds
            else:
                allowed &= ~holds if comparison == "!=" else holds
        return np.logical_and.reduce([allowed, *choices.values()])

    def places(self, sort: str) -> np.ndarray:
        """Returns a sort key for each document. A leading minus reverses the order; missing values stay last."""
        is_reversed = sort.startswith("-") and fold(sort) not in self._columns
        name = sort[1:] if is_reversed else sort
        column = self._find(name)
        column.require_order(name)
        places = np.full(self._size, np.iinfo(np.int64).max)
        np.minimum.at(places, column.documents, column.ranks[column.codes] * (-1 if is_reversed else 1))
        return places

    def count(self, name: str, documents: np.ndarray) -> list[tuple[str, int]]:
        column = self._find(name)
        is_hit = np.zeros(self._size, bool)
        is_hit[documents] = True
        labels, groups = column.groups
        sizes = np.bincount(groups[is_hit[column.documents]], minlength=len(labels))
        return [(labels[group], int(sizes[group])) for group in np.argsort(-sizes, kind="stable") if sizes[group]]

    def _find(self, name: str) -> _Column:
        if column := self._columns.get(fold(name)):
            return column
        raise InputError(f"there is no column {name[:60]!r}; choose from {', '.join(list(self.sizes())[:30])}")
