"""The kept columns of a folder. Each is a list of parts, which stay with their segments from commit to commit."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from indexer.cells import column_key
from indexer.columns.column import Column
from indexer.columns.dictionary import Dictionary, hashes_of
from indexer.columns.keys import Form, fold, group_label
from indexer.columns.table import LAYOUT, TITLE, Name, Table
from indexer.schema import FILE_COLUMNS
from indexer.searching.choices import Choice, Compared, Containing, Present, Written
from indexer.searching.columns import Columns, KeptColumn
from indexer.searching.views import cells_of
from morph_analyzer.search.postings.source import Source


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


class SegmentColumn(KeptColumn):
    """No document is in two of its parts. A selection is a mask of `size` documents."""

    def __init__(self, name: str, parts: Sequence[Part], size: int) -> None:
        self.name, self.parts, self._size = name, parts, size

    def tally(self) -> list[int]:
        tallies = (column.tally(leaf.deleted, leaf.table.size) for leaf, column in self.parts)
        return list(sum(tallies, np.zeros(len(Form), np.int64)).tolist())

    def holders(self, *choices: Choice) -> np.ndarray:
        holds = np.zeros(self._size, bool)
        for leaf, column in self.parts:
            if len(chosen := np.concatenate([_codes(column.dictionary, choice) for choice in choices])):
                is_chosen = np.zeros(len(column.dictionary), bool)
                is_chosen[chosen] = True
                entries, here = is_chosen.take(column.codes), holds[leaf.base : leaf.base + leaf.table.size]
                if column.documents is None:
                    here |= entries
                else:
                    here[column.holders(entries)] = True
                here[leaf.deleted] = False
        return holds

    def example(self, *forms: Form) -> str:
        for part in self.parts:
            codes, dictionary = part.live_codes(), part.column.dictionary
            if len(fitting := codes[np.isin(dictionary.keys.forms[codes], forms)]):
                return dictionary[fitting[0]][:30]
        return ""

    def values(self, *forms: Form) -> Iterator[str]:
        for part in self.parts:
            codes, dictionary = part.used_codes(), part.column.dictionary
            yield from (fold(dictionary[code]) for code in codes[np.isin(dictionary.keys.forms[codes], forms)].tolist())

    def count(self, documents: np.ndarray) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for part in self.parts:
            dictionary, (_, codes) = part.column.dictionary, part.entries_of(documents)
            groups = dictionary.keys.groups
            sizes = np.bincount(groups[codes] if len(groups) else codes)
            present = np.flatnonzero(sizes)
            for code, size in zip(present.tolist(), sizes[present].tolist(), strict=True):
                counts[group_label(dictionary[code])] += size
        return counts

    def distinct_values(self) -> int:
        hashes = [np.empty(0, np.uint64)]
        hashes += [part.column.dictionary.labels.hashes[part.used_codes()] for part in self.parts]
        in_order = np.sort(np.concatenate(hashes))
        return len(in_order) - int(np.count_nonzero(in_order[1:] == in_order[:-1]))


class SegmentColumns(Columns):
    """`dates` are the commit's newer dates of files, by path. `text` gives the postings of the field `text`."""

    def __init__(self, leaves: Sequence[Leaf], dates: Mapping[str, str], text: Callable[[], Source]) -> None:
        super().__init__()
        self._leaves, self._dates, self._text = leaves, dates, text
        self._size = sum(leaf.table.size for leaf in leaves)

    def everything(self) -> np.ndarray:
        return np.ones(self._size, bool)

    def searched(self, name: str) -> np.ndarray:
        is_searched = np.zeros(self._size, bool)
        is_searched[cells_of(name, self._text()).places()[0]] = True
        return is_searched

    def titles(self) -> KeptColumn:
        return SegmentColumn("title", self._parts(TITLE), self._size)

    def _packed_layouts(self) -> Iterator[str]:
        parts = self._parts(LAYOUT)
        return (part.column.dictionary[code] for part in parts for code in part.used_codes().tolist())

    def _row_names(self) -> list[str]:
        return [name.folded for leaf in self._leaves for name in leaf.table.names if name.owner == "row"]

    def _with_role(self, name: str, own: KeptColumn | None) -> KeptColumn:
        with_rows = (leaf for leaf in self._leaves if LAYOUT in leaf.table.names)
        parts = [Part(leaf, leaf.table.role_column(column_key(name))) for leaf in with_rows]
        parts = [*own.parts, *parts] if isinstance(own, SegmentColumn) else parts
        return SegmentColumn(name, sorted(parts, key=lambda part: part.leaf.base), self._size)

    def _all(self) -> list[KeptColumn]:
        names = dict.fromkeys([*FILE_COLUMNS, *(f"file_{name}" for name in FILE_COLUMNS), *self._row_names()])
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
        name, of_file = Name("row", folded), folded.removeprefix("file_")
        parts = self._parts(name)
        written = next((part.leaf.table.names[name] for part in parts if part.has_live_entries()), None)
        if of_file not in FILE_COLUMNS:
            return None if written is None else SegmentColumn(written, parts, self._size)
        if folded != of_file and not (written or any(map(Part.has_live_entries, self._parts(Name("row", of_file))))):
            return None
        for leaf, column in self._file_parts(of_file):
            if own := leaf.table.column(name):
                lacks_own = np.ones(leaf.table.size, bool)
                lacks_own[own.holders()] = False
                column = column.only(lacks_own)
            parts.append(Part(leaf, column))
        return SegmentColumn(folded, sorted(parts, key=lambda part: part.leaf.base), self._size)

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


def _codes(dictionary: Dictionary, choice: Choice) -> np.ndarray:
    match choice:
        case Present():
            return np.arange(len(dictionary))
        case Written():
            return dictionary.written(choice.text, choice.is_prefix)
        case Containing():
            return np.flatnonzero([choice.part in fold(dictionary[code]) for code in range(len(dictionary))])
        case Compared():
            codes = dictionary.compared(choice.comparison, choice.kind, choice.extent, choice.digits_are_dates)
            return codes[~np.isin(dictionary.keys.forms[codes], choice.other_than)] if choice.other_than else codes
