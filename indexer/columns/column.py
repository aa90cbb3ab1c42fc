"""One column of one segment, as entries that each pair a document with the code of a value."""

from array import array
from collections.abc import Iterable

import numpy as np

from indexer.columns.dictionary import CODE_TYPE, Dictionary
from indexer.columns.keys import Form, label
from indexer.document import Value


class Column:
    """`documents` rises, and repeats one that has a list of values. It is None if each document has exactly one."""

    def __init__(self, dictionary: Dictionary, codes: np.ndarray, documents: np.ndarray | None) -> None:
        self.dictionary, self.codes, self.documents = dictionary, codes, documents
        self._tally: np.ndarray | None = None
        self._uses: np.ndarray | None = None

    def holders(self, entries: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Returns the document of each entry, or of those that a mask picks."""
        if self.documents is not None:
            return self.documents[entries]
        return np.arange(len(self.codes))[entries] if isinstance(entries, slice) else np.flatnonzero(entries)

    def first_holders(self, count: int) -> np.ndarray:
        return np.arange(min(count, len(self.codes))) if self.documents is None else self.documents[:count]

    def entries_of(self, documents: np.ndarray, size: int) -> tuple[np.ndarray | None, np.ndarray]:
        """Returns, for each entry of some documents, the place of its document among them, and its code.

        The places are None if they would be 0, 1, 2 and so on. `size` is the segment's number of documents.
        """
        if self.documents is None:
            return None, self.codes[documents]
        places = np.full(size, -1, np.int32)
        places[documents] = np.arange(len(documents))
        places = places[self.documents]
        is_wanted = places >= 0
        return places[is_wanted], self.codes[is_wanted]

    def only(self, is_kept: np.ndarray) -> "Column":
        """Returns the entries of the documents that a mask picks."""
        entries = is_kept if self.documents is None else is_kept[self.documents]
        return self if entries.all() else Column(self.dictionary, self.codes[entries], self.holders(entries))

    def uses(self, deleted: np.ndarray, size: int) -> np.ndarray:
        """Returns how many entries have each code, leaving out those of deleted documents."""
        if self._uses is None:
            self._uses = np.bincount(self.codes, minlength=len(self.dictionary))
        if not len(deleted):
            return self._uses
        return self._uses - np.bincount(self.entries_of(deleted, size)[1], minlength=len(self._uses))

    def tally(self, deleted: np.ndarray, size: int) -> np.ndarray:
        """Returns how many entries have each Form, leaving out those of deleted documents."""
        forms = self.dictionary.keys.forms
        if self._tally is None:
            self._tally = np.bincount(forms[self.codes], minlength=len(Form))
        if not len(deleted):
            return self._tally
        return self._tally - np.bincount(forms[self.entries_of(deleted, size)[1]], minlength=len(Form))


class ColumnBuilder:
    """Takes documents in rising order."""

    def __init__(self) -> None:
        self._code_of: dict[str, int] = {}
        self._documents, self._codes = array("I"), array("I")

    def add(self, document: int, value: Value) -> None:
        for text in dict.fromkeys(map(label, value)) if isinstance(value, list) else (label(value),):
            self._documents.append(document)
            self._codes.append(self._code_of.setdefault(text, len(self._code_of)))

    def add_column(self, column: Column, new_numbers: np.ndarray) -> None:
        """Adds another segment's entries under new document numbers. It reads each different value once."""
        used, codes = np.unique(column.codes, return_inverse=True)
        values = map(column.dictionary.__getitem__, used.tolist())
        new_codes = np.array([self._code_of.setdefault(value, len(self._code_of)) for value in values], np.uint32)
        self._documents.frombytes(new_numbers[column.holders()].astype(np.uint32).tobytes())
        self._codes.frombytes(new_codes[codes].tobytes())

    def built(self, size: int) -> Column:
        documents = np.array(self._documents, CODE_TYPE)
        is_dense = np.array_equal(documents, np.arange(size))
        return Column(Dictionary.of(self._code_of), np.array(self._codes, CODE_TYPE), None if is_dense else documents)


def column_of_values(values: Iterable[str]) -> Column:
    """Returns the column in which each document has one of the values, or none if that is empty."""
    builder, size = ColumnBuilder(), 0
    for size, value in enumerate(values, 1):
        if value:
            builder.add(size - 1, value)
    return builder.built(size)
