"""How a document's columns are indexed on the server: as strings that sort as their keys do. Stored format."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from whoosh.fields import Schema

from indexer.cells import Layout, column_key
from indexer.columns.keys import Form, fold, group_label, label, sort_key, typed
from indexer.columns.table import title_reading
from indexer.document import Value, digest
from indexer.schema import FILE_COLUMNS, Card

# No column's key is empty, so this one is free for the readings of the titles.
TITLES = ""
# It ends a key and starts the value's form, and sorts before anything that a longer key could have there.
END_OF_KEY = "\x00"

# Longer values sort by their start. A digest of the rest keeps them apart.
_LONGEST_VALUE = 1000
_LONGEST_TEXT = 100
_EXPONENT_OFFSET = 500_000
_COMPLEMENT = str.maketrans("0123456789", "9876543210")


@lru_cache(maxsize=4096)
def field(key: str, part: str) -> str:
    """Returns the name of one part of a column: "key", "date", "folded", "label" or "form"."""
    return f"column_{digest(key)[:12]}_{part}"


def column_fields(schema: Schema, card: Card, title: str, text: str) -> dict[str, list[str]]:
    fields = defaultdict(list)
    for key, written in labels(card, title, text):
        for part, string in _parts(written):
            fields[field(key, part)].append(string)
    if reading := title_reading(schema, title):
        fields[field(TITLES, "key")].append(dict(_parts(reading))["key"])
    return fields


def labels(card: Card, title: str, text: str) -> Iterator[tuple[str, str]]:
    """Yields each value that a document can be filtered by, as it is written, after the key of its column."""
    for key, value in _values(card, title, text):
        yield from ((key, label(each)) for each in (value if isinstance(value, list) else [value]))


def ordered(kind: int, value: Any) -> str:
    """Returns a string that sorts, byte by byte, as the key does among others."""
    if isinstance(value, datetime):
        return f"{kind}{value.isoformat(timespec='microseconds')}"
    if isinstance(value, tuple):
        return f"{kind}" + "\x01".join(level[:_LONGEST_VALUE] for level in value)
    return f"{kind}{_ordered_number(Decimal(value))}"


def with_form(folded: str) -> str:
    return f"{typed(folded)[0]:d}{_shortened(folded, _LONGEST_VALUE)}"


def _values(card: Card, title: str, text: str) -> Iterator[tuple[str, Value]]:
    own = {column_key(name) for name in card.columns}
    yield from ((column_key(name), value) for name, value in card.columns.items() if column_key(name))
    of_file = dict(zip(FILE_COLUMNS, (card.path, card.type, card.date), strict=True))
    others = [*of_file.items(), *((f"file_{name}", value) for name, value in of_file.items())]
    if card.layout:
        layout = Layout.unpacked(card.layout)
        others += [(layout.id, card.own_id), (layout.title, title)]
        others += [(name, _shortened(text, _LONGEST_TEXT)) for name in layout.texts]
    yield from ((column_key(name), value) for name, value in others if name and value and column_key(name) not in own)


@lru_cache(maxsize=4096)
def _parts(written: str) -> tuple[tuple[str, str], ...]:
    form, key = typed(fold(written))
    as_date = sort_key(written, digits_are_dates=True) if form is Form.DIGIT_DATE else key
    return (
        ("key", f"{ordered(*key)}{END_OF_KEY}{form:d}"),
        ("date", f"{ordered(*as_date)}{END_OF_KEY}{form:d}"),
        ("folded", with_form(fold(written))),
        ("label", _shortened(group_label(written), _LONGEST_VALUE)),
        ("form", f"{form:d}"),
    )


def _ordered_number(number: Decimal) -> str:
    """Writes the sign, the exponent and the digits. Those of a negative number are turned round."""
    if not number:
        return "1"
    digits = "".join(map(str, number.as_tuple().digits)).rstrip("0")[:_LONGEST_VALUE]
    size = f"{min(max(number.adjusted() + _EXPONENT_OFFSET, 0), 2 * _EXPONENT_OFFSET - 1):06}{digits}"
    return f"2{size}" if number > 0 else f"0{size.translate(_COMPLEMENT)}~"


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]}…{digest(text)[:8]}"
