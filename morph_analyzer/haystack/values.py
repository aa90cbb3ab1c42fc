"""The whole values of a document's fields, which serve sorting, facets, and ranges on text."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from datetime import timezone as zones
from decimal import Decimal, InvalidOperation
from typing import Any

from django.utils import timezone
from whoosh.matching import ListMatcher, Matcher
from whoosh.query import Query
from whoosh.reading import IndexReader
from whoosh.searching import Searcher

from morph_analyzer.whoosh.codec.values import unpack

# A column with every value but the document's text. Whoosh's own columns and terms split values, and fail on a
# missing date or float.
VALUES = "lattice_values"


def moment(value: date) -> datetime:
    """Returns a date or a time as Whoosh keeps it, without a zone: in UTC if it had one."""
    if not isinstance(value, datetime):
        return datetime.combine(value, time())
    return value.astimezone(zones.utc).replace(tzinfo=None) if timezone.is_aware(value) else value


def decimal(text: Any) -> Decimal | None:
    """Returns the number in a DecimalField, which haystack hands over as text; None if it holds none."""
    try:
        number = Decimal(str(text))
    except InvalidOperation:
        return None
    return None if number.is_nan() else number


def read_values(reader: IndexReader, numbers: Iterable[int], with_text: bool = False) -> Iterator[dict[str, Any]]:
    """Yields each document's values. The text is far longer than the rest, so it is read only on request."""
    column = None
    for number in numbers:
        column = reader.column_reader(VALUES) if column is None else column
        values = _unpack_values(column[number])
        yield {**reader.stored_fields(number), **values} if with_text else values


@dataclass(unsafe_hash=True)
class ValueRange(Query):
    """Matches the documents in which the `key` of a field's whole value lies between two ends. None is an open end."""

    name: str
    key: Callable[[str], Any]
    start: Any
    end: Any
    skips_start: bool
    skips_end: bool
    is_text: bool
    boost: float = 1.0
    constantscore = True

    def estimate_size(self, ixreader: IndexReader) -> int:
        return ixreader.doc_count()

    def matcher(self, searcher: Searcher, context: Any = None) -> Matcher:
        numbers = list(searcher.reader().all_doc_ids())
        rows = read_values(searcher.reader(), numbers, self.is_text)
        found = [number for number, row in zip(numbers, rows, strict=True) if self._holds(row.get(self.name, []))]
        return ListMatcher(found, all_weights=self.boost)

    def _holds(self, value: Any) -> bool:
        if isinstance(value, list):
            return any(map(self._holds, value))
        if (key := self.key(value)) is None:
            return False
        is_from_start = self.start is None or (key > self.start if self.skips_start else key >= self.start)
        return is_from_start and (self.end is None or (key < self.end if self.skips_end else key <= self.end))


def _unpack_values(packed: bytes) -> dict[str, Any]:
    """The first release pickled them. A pickle starts as an empty map does in MessagePack, but goes on."""
    return pickle.loads(packed) if packed.startswith(pickle.PROTO) and len(packed) > 1 else unpack(packed)
