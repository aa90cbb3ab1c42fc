"""The ways to pick values from a column. Every filter comes down to these, and each store carries them out."""

from typing import Any, NamedTuple

from indexer.columns.keys import Form


class Present(NamedTuple):
    """Any value at all."""


class Written(NamedTuple):
    """The values that are this folded text, or start with it."""

    text: str
    is_prefix: bool = False


class Containing(NamedTuple):
    part: str


class Compared(NamedTuple):
    """The values of one kind that compare so with an extent, which is given as its first and last values."""

    comparison: str
    kind: int
    extent: tuple[Any, Any]
    digits_are_dates: bool = False
    other_than: tuple[Form, ...] = ()


Choice = Present | Written | Containing | Compared
