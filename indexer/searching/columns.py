"""The kept columns of a snapshot: what they are called and what their values are like, in either store."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from indexer.cells import Layout, column_key
from indexer.columns.keys import Form, fold, quantity
from indexer.searching.choices import Choice
from morph_analyzer.errors import InputError

# Some of a snapshot's documents. It has the operators &, | and ~, and the method `any`, as a NumPy mask does.
Selection = Any


class KeptColumn(ABC):
    """One column over all the documents that are not deleted."""

    name: str

    @abstractmethod
    def tally(self) -> Sequence[int]:
        """Returns how many entries have each Form."""

    @abstractmethod
    def holders(self, *choices: Choice) -> Selection:
        """Returns the documents with a value that any of the choices picks."""

    @abstractmethod
    def example(self, *forms: Form) -> str:
        """Returns the start of a value that has one of the forms, for a message."""

    @abstractmethod
    def values(self, *forms: Form) -> Iterator[str]:
        """Yields, folded, the values that have one of the forms. Some may come more than once."""

    @abstractmethod
    def count(self, documents: Any) -> dict[str, int]:
        """Returns how many of the documents have each value. They are given as `Page.matches` has them."""

    @abstractmethod
    def distinct_values(self) -> int: ...

    def entries(self, *forms: Form) -> int:
        """Returns how many entries have one of the forms."""
        return sum([self._tally[form] for form in forms])

    @cached_property
    def _tally(self) -> Sequence[int]:
        return self.tally()

    @property
    def digits_are_dates(self) -> bool:
        """Whether 20240401 is a date here. A few other numbers may stand for "never" or "unknown"."""
        dates = self.entries(Form.DIGIT_DATE, Form.DATE)
        return bool(self.entries(Form.DIGIT_DATE)) and dates > self.entries(Form.NUMBER, Form.CODE, Form.PERCENT)

    @property
    def is_mostly_text(self) -> bool:
        return 2 * self.entries(Form.TEXT) >= self.entries(*Form)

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


class Columns(ABC):
    """Making one reads nothing."""

    def __init__(self) -> None:
        self._found: dict[str, KeptColumn | None] = {}
        self._with_roles: dict[str, KeptColumn] = {}
        self._sizes: dict[str, int] | None = None

    @abstractmethod
    def everything(self) -> Selection: ...

    @abstractmethod
    def searched(self, name: str) -> Selection:
        """Returns the documents whose cell in a column is searched by its words."""

    @abstractmethod
    def titles(self) -> KeptColumn:
        """Returns the readings of the titles."""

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
                self._with_roles[key] = self._with_role(self._roles[key], column)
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

    def sizes(self) -> dict[str, int]:
        if self._sizes is None:
            self._sizes = {column.name: column.distinct_values() for column in self._all()}
        return dict(self._sizes)

    @cached_property
    def _roles(self) -> dict[str, str]:
        """The names of the columns that hold ids, titles and texts, by their keys."""
        names = (name for layout in self._layouts for name in (layout.id, layout.title, *layout.texts))
        return {column_key(name): name for name in names if name}

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {column_key(name): name for name in self._row_names()}

    @cached_property
    def _layouts(self) -> list[Layout]:
        return list(map(Layout.unpacked, dict.fromkeys(self._packed_layouts())))

    @abstractmethod
    def _packed_layouts(self) -> Iterable[str]:
        """Returns the rows' layouts, in the order in which they were indexed."""

    @abstractmethod
    def _row_names(self) -> Iterable[str]:
        """Returns the folded names of the rows' own columns."""

    @abstractmethod
    def _all(self) -> list[KeptColumn]:
        """Returns the file's columns, and then the others in the order in which the documents first name them."""

    @abstractmethod
    def _assembled(self, folded: str) -> KeptColumn | None:
        """A file's date goes by `date` where the row has none of its own; and by `file_date` once any row has."""

    @abstractmethod
    def _with_role(self, name: str, own: KeptColumn | None) -> KeptColumn:
        """Returns the ids, titles or texts that go by a name, together with the kept column of that name."""
