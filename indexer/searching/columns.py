"""The kept columns of a snapshot. Each is a list of parts, which stay with their segments from commit to commit."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from indexer.cells import Layout, column_key
from indexer.columns.column import Column
from indexer.columns.dictionary import Dictionary, hashes_of
from indexer.columns.keys import Form, fold, group_label, quantity
from indexer.columns.table import LAYOUT, TITLE, Name, Table
from indexer.schema import FILE_COLUMNS
from morph_analyzer.errors import InputError


class Leaf(NamedTuple):
    """A segment as one commit sees it."""

    table: Table
    base: int  # the number of its first document
    deleted: np.ndarray

    def share(self, documents: np.ndarray) -> slice:
        """Returns where this segment's documents lie in a rising array of numbers."""
        return slice(*np.searchsorted(documents, (self.base, self.base + self.table.size)).tolist())

    def live(self) -> np.ndarray:
        is_live = np.ones(self.table.size, bool)
        is_live[self.deleted] = False
        return is_live


class Part(NamedTuple):
    leaf: Leaf
    column: Column

    def entries_of(self, documents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns, for each entry here of some documents, the place of its document among them, and its code."""
        share = self.leaf.share(documents)
        places, codes = self.column.entries_of(documents[share] - self.leaf.base, self.leaf.table.size)
        return np.arange(share.start, share.stop) if places is None else places + share.start, codes

    def live_codes(self) -> np.ndarray:
        return (self.column.only(self.leaf.live()) if len(self.leaf.deleted) else self.column).codes

    def used_codes(self) -> np.ndarray:
        """Returns the different codes of the documents that are not deleted, in rising order."""
        return np.flatnonzero(self.column.uses(self.leaf.deleted, self.leaf.table.size))

    def has_live_entries(self) -> bool:
        column, (table, _, deleted) = self.column, self.leaf
        return len(column.codes) > (len(column.entries_of(deleted, table.size)[1]) if len(deleted) else 0)


class KeptColumn:
    """One column over all the segments. No document is in two of its parts."""

    def __init__(self, name: str, parts: Sequence[Part]) -> None:
        self.name, self.parts = name, parts
        self._tally: np.ndarray | None = None

    def entries(self, *forms: Form) -> int:
        """Returns how many entries of documents that are not deleted have one of the forms."""
        if self._tally is None:
            tallies = (column.tally(leaf.deleted, leaf.table.size) for leaf, column in self.parts)
            self._tally = sum(tallies, np.zeros(len(Form), np.int64))
        return int(self._tally[list(forms)].sum())

    @property
    def digits_are_dates(self) -> bool:
        """Whether 20240401 is a date here. A few other numbers may stand for "never" or "unknown"."""
        dates = self.entries(Form.DIGIT_DATE, Form.DATE)
        return bool(self.entries(Form.DIGIT_DATE)) and dates > self.entries(Form.NUMBER, Form.CODE, Form.PERCENT)

    def example(self, *forms: Form) -> str:
        """Returns the start of the first value that has one of the forms, for a message."""
        for part in self.parts:
            codes, dictionary = part.live_codes(), part.column.dictionary
            if len(fitting := codes[np.isin(dictionary.keys.forms[codes], forms)]):
                return dictionary[fitting[0]][:30]
        return ""

    @property
    def is_mostly_text(self) -> bool:
        return 2 * self.entries(Form.TEXT) >= self.entries(*Form)

    def values(self, *forms: Form) -> Iterator[str]:
        """Yields, folded, each part's different values that have one of the forms."""
        for part in self.parts:
            codes, dictionary = part.used_codes(), part.column.dictionary
            yield from (fold(dictionary[code]) for code in codes[np.isin(dictionary.keys.forms[codes], forms)].tolist())

    @cached_property
    def units(self) -> frozenset[str]:
        """The units of its numbers, if any of them is a quantity such as 10個."""
        if not self.entries(Form.QUANTITY):
            return frozenset()
        amounts = map(quantity, self.values(Form.QUANTITY, Form.NUMBER, Form.PERCENT))
        return frozenset(amount.unit for amount in amounts if amount and amount.unit)

    def require_one_unit(self) -> None:
        if len(self.units) > 1:
            units = ", ".join(sorted(self.units)[:5])
            message = f"{self.name} cannot be compared, as its units differ ({units}); write its values in one unit"
            raise InputError(message, key="mixed_units", column=self.name, units=units)

    def require_order(self) -> None:
        """Refuses to order dates that would silently compare as plain text."""
        if self.entries(Form.YEAR_LAST):
            example = self.example(Form.YEAR_LAST)
            message = f"{self.name} cannot be ordered, as it has dates like {example!r}; write them year first"
            raise InputError(message, key="year_last", column=self.name, example=example)
        self.require_full_years()

    def require_full_years(self) -> None:
        # Among other text, 12-3-4 is more likely an address or a version.
        if self.entries(Form.NO_FULL_YEAR) > self.entries(Form.TEXT):
            example = self.example(Form.NO_FULL_YEAR)
            cause = f"dates like {example!r} leave the year in doubt"
            message = f"{self.name} cannot be compared, as {cause}; write the year first, in four digits"
            raise InputError(message, key="no_full_year", column=self.name, example=example)

    def count(self, documents: np.ndarray) -> list[tuple[str, int]]:
        """Returns how many of the documents have each value, commonest first."""
        counts: Counter[str] = Counter()
        for part in self.parts:
            dictionary, (_, codes) = part.column.dictionary, part.entries_of(documents)
            groups = dictionary.keys.groups
            sizes = np.bincount(groups[codes] if len(groups) else codes)
            present = np.flatnonzero(sizes)
            for code, size in zip(present.tolist(), sizes[present].tolist(), strict=True):
                counts[group_label(dictionary[code])] += size
        return sorted(counts.items(), key=lambda item: (-item[1], item[0]))

    def distinct_values(self) -> int:
        hashes = [np.empty(0, np.uint64)]
        hashes += [part.column.dictionary.labels.hashes[part.used_codes()] for part in self.parts]
        in_order = np.sort(np.concatenate(hashes))
        return len(in_order) - int(np.count_nonzero(in_order[1:] == in_order[:-1]))


class Columns:
    """Making one reads nothing. `dates` are the commit's newer dates of files, by path."""

    def __init__(self, leaves: Sequence[Leaf], dates: Mapping[str, str]) -> None:
        self._leaves, self._dates = leaves, dates
        self._found: dict[str, KeptColumn | None] = {}
        self._with_roles: dict[str, KeptColumn] = {}
        self._sizes: dict[str, int] | None = None

    def get(self, name: str) -> KeptColumn | None:
        folded = fold(name)
        if folded not in self._found:
            if (column := self._assembled(folded)) is None:
                return None  # Not remembered, since visitors can make up any number of names.
            self._found[folded] = column
        return self._found[folded]

    def find(self, name: str) -> KeptColumn:
        """Unlike `get`, it also finds the columns that hold ids, titles and texts, and ignores spaces in the name."""
        column, key = self.get(name) or self.get(self.written(name) or ""), column_key(name)
        if key in self._roles:
            if key not in self._with_roles:
                parts = [*(column.parts if column else ()), *self._role_parts(key)]
                self._with_roles[key] = KeptColumn(self._roles[key], sorted(parts, key=lambda part: part.leaf.base))
            return self._with_roles[key]
        if column:
            return column
        typed, names = name[:60], ", ".join(self.names()[:30])
        message = f"there is no column {typed!r}; choose from {names}"
        raise InputError(message, key="no_column", typed=typed, names=names)

    def written(self, name: str) -> str | None:
        """Returns the name as the documents write it, or None if none of them has such a column."""
        key = column_key(name)
        column = self.get(name) or self.get(self._by_key.get(key, ""))
        return column.name if column else self._roles.get(key)

    def names(self) -> list[str]:
        return list(dict.fromkeys([*(column.name for column in self._all()), *self._roles.values()]))

    def is_title_or_text(self, name: str) -> bool:
        return any(column_key(name) in map(column_key, (layout.title, *layout.texts)) for layout in self._layouts)

    def is_title(self, name: str) -> bool:
        """Whether the name stands for the titles, and not for a column that some rows have beside their title."""
        is_own = [bool(layout.title) and column_key(layout.title) == column_key(name) for layout in self._layouts]
        return any(is_own) and (all(is_own) or not self.get(name))

    @cached_property
    def by_weight(self) -> dict[float, list[str]]:
        """The searched columns whose weight is not 1. Where tables disagree, the one that was indexed last wins."""
        weights = {key: weight for layout in self._layouts for key, weight in layout.weights if weight}
        groups = defaultdict(list)
        for key, weight in weights.items():
            if weight != 1:
                groups[weight].append(key)
        return dict(groups)

    def titles(self) -> KeptColumn:
        """Returns the readings of the titles."""
        return KeptColumn("title", self._parts(TITLE))

    def sizes(self) -> dict[str, int]:
        if self._sizes is None:
            self._sizes = {column.name: column.distinct_values() for column in self._all()}
        return dict(self._sizes)

    @cached_property
    def _layouts(self) -> list[Layout]:
        parts = self._parts(LAYOUT)
        packed = (part.column.dictionary[code] for part in parts for code in part.used_codes().tolist())
        return list(map(Layout.unpacked, dict.fromkeys(packed)))

    @cached_property
    def _roles(self) -> dict[str, str]:
        """The names of the columns that hold ids, titles and texts, by their keys."""
        names = (name for layout in self._layouts for name in (layout.id, layout.title, *layout.texts))
        return {column_key(name): name for name in names if name}

    @cached_property
    def _by_key(self) -> dict[str, str]:
        names = (name for leaf in self._leaves for name in leaf.table.names if name.owner == "row")
        return {column_key(name.folded): name.folded for name in names}

    def _role_parts(self, key: str) -> list[Part]:
        return [Part(leaf, leaf.table.role_column(key)) for leaf in self._leaves if LAYOUT in leaf.table.names]

    def _all(self) -> list[KeptColumn]:
        """Returns the file's columns, and then the others in the order in which the documents first name them."""
        of_rows = [name.folded for leaf in self._leaves for name in leaf.table.names if name.owner == "row"]
        names = dict.fromkeys([*FILE_COLUMNS, *(f"file_{name}" for name in FILE_COLUMNS), *of_rows])
        return [column for name in sorted(names, key=self._first_mention) if (column := self.get(name))]

    def _first_mention(self, folded: str) -> tuple[int, int]:
        if folded in FILE_COLUMNS:
            return -1, 0
        of_file = folded.removeprefix("file_")
        for leaf, column in self._parts(Name("row", of_file if of_file in FILE_COLUMNS else folded)):
            # One more entry than the deleted documents have must be that of another.
            holders = column.first_holders(len(column.entries_of(leaf.deleted, leaf.table.size)[1]) + 1)
            if len(live := np.setdiff1d(holders, leaf.deleted)):
                names = leaf.table.names_in(first := int(live[0]))
                return leaf.base + first, names.index(folded) if folded in names else -1
        return 0, 0

    def _assembled(self, folded: str) -> KeptColumn | None:
        """A file's date goes by `date` where the row has none of its own; and by `file_date` once any row has."""
        name, of_file = Name("row", folded), folded.removeprefix("file_")
        parts = self._parts(name)
        written = next((part.leaf.table.names[name] for part in parts if part.has_live_entries()), None)
        if of_file not in FILE_COLUMNS:
            return None if written is None else KeptColumn(written, parts)
        if folded != of_file and not (written or any(map(Part.has_live_entries, self._parts(Name("row", of_file))))):
            return None
        for leaf, column in self._file_parts(of_file):
            if own := leaf.table.column(name):
                lacks_own = np.ones(leaf.table.size, bool)
                lacks_own[own.holders()] = False
                column = column.only(lacks_own)
            parts.append(Part(leaf, column))
        return KeptColumn(folded, sorted(parts, key=lambda part: part.leaf.base))

    def _parts(self, name: Name) -> list[Part]:
        return [Part(leaf, column) for leaf in self._leaves if (column := leaf.table.column(name))]

    def _file_parts(self, name: str) -> Iterator[Part]:
        stored = self._parts(Name("file", name))
        if name != "date" or not self._dates:
            yield from stored
            return
        code_of = {date: code for code, date in enumerate(dict.fromkeys(self._dates.values()))}
        newer, hashes = Dictionary.of(code_of), hashes_of(self._dates)
        order = np.argsort(hashes)
        hashes, date_codes = hashes[order], np.array([code_of[date] for date in self._dates.values()])[order]
        for (leaf, dates), (_, paths) in zip(stored, self._parts(Name("file", "path")), strict=True):
            own = paths.dictionary.labels.hashes
            places = np.searchsorted(hashes[:-1], own)
            is_newer = (hashes[places] == own)[paths.codes]
            documents = paths.holders(is_newer)
            is_as_stored = np.ones(leaf.table.size, bool)
            is_as_stored[documents] = False
            yield Part(leaf, dates.only(is_as_stored))
            yield Part(leaf, Column(newer, date_codes[places][paths.codes[is_newer]], documents))
