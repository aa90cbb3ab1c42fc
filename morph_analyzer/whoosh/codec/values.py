"""Stored values as bytes: MessagePack, with extension types for what it lacks. Reading them runs no code."""

import codecs
import datetime
import decimal
import numbers
import uuid
import zoneinfo
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import msgpack
import numpy as np

from morph_analyzer.errors import DamagedIndex, InputTypeError

MAX_NESTING = 100

# The codes of the extension types are stored format. A tuple or a set is an array whose first item is its code.
_TUPLE, _SET, _FROZEN_SET, _INTEGER, _DECIMAL, _DATETIME, _DATE, _TIME, _DURATION, _UUID, _WIDE_TEXT = range(11)
_COLLECTIONS = {_TUPLE: tuple, _SET: set, _FROZEN_SET: frozenset}
_LONG_TEXT = 100
_MICROSECOND = datetime.timedelta(microseconds=1)


class UnstorableValue(InputTypeError):
    """A value of a type that only a pickle could hold."""


def pack(value: Any) -> bytes:
    """Returns the value's bytes. An instance of a subclass, such as Django's SafeString, comes back as its base."""
    return msgpack.packb(_packable(value, MAX_NESTING), unicode_errors="surrogatepass")


def unpack(data: bytes) -> Any:
    marks: list[type] = []  # Those of the tuples and sets that have begun and not yet ended.
    try:
        value = msgpack.unpackb(
            data,
            ext_hook=partial(_extension_value, marks),
            list_hook=partial(_collection, marks),
            timestamp=2,  # We write none of MessagePack's own timestamps, and this reads one as a plain number.
            strict_map_key=False,
            unicode_errors="surrogatepass",
        )
        if marks:
            raise ValueError("the mark of a tuple or a set starts no array")
        return value
    except (ValueError, TypeError, KeyError, ArithmeticError, msgpack.UnpackException) as error:
        raise DamagedIndex("the index is damaged: a stored value cannot be read; build it again") from error


def _packable(value: Any, levels: int) -> Any:
    if isinstance(value, str):
        return value if len(value) < _LONG_TEXT or value.isascii() else _packable_text(value)
    if value is None or isinstance(value, bool | bytes | bytearray | float):
        return value
    if isinstance(value, numbers.Integral):
        number = int(value)
        return number if -(2**63) <= number < 2**64 else _extension(_INTEGER, hex(number))
    if not isinstance(value, Mapping | list | tuple | set | frozenset):
        return _packable_scalar(value)
    if not levels:
        raise UnstorableValue(f"a stored value is nested over {MAX_NESTING} levels deep; flatten it")
    if isinstance(value, Mapping):
        return {_packable(key, levels - 1): _packable(item, levels - 1) for key, item in value.items()}
    marks = [_extension(code, "") for code, kind in _COLLECTIONS.items() if isinstance(value, kind)]
    return (*marks, *(_packable(item, levels - 1) for item in value))


def _packable_text(text: str) -> Any:
    """Japanese takes two bytes a character in UTF-16 and three in UTF-8, and is also smaller and faster to unpack."""
    try:
        wide = text.encode("utf-16-le")
    except UnicodeEncodeError:  # It has lone surrogates, which UTF-16 could join.
        return text
    return msgpack.ExtType(_WIDE_TEXT, wide) if len(wide) < len(text.encode()) else text


def _packable_scalar(value: Any) -> Any:
    if isinstance(value, datetime.datetime):
        zone = value.tzinfo.key if isinstance(value.tzinfo, zoneinfo.ZoneInfo) else None
        return _extension(_DATETIME, f"{datetime.datetime.isoformat(value)} {zone or ''}")
    if isinstance(value, datetime.date):
        return _extension(_DATE, value.isoformat())
    if isinstance(value, datetime.time):
        return _extension(_TIME, value.isoformat())
    if isinstance(value, datetime.timedelta):
        return _extension(_DURATION, str(value // _MICROSECOND))
    if isinstance(value, decimal.Decimal):
        return _extension(_DECIMAL, str(value))
    if isinstance(value, uuid.UUID):
        return _extension(_UUID, value.hex)
    if isinstance(value, np.floating | np.bool_):
        return float(value) if isinstance(value, np.floating) else bool(value)
    cure = "convert it to text, bytes, numbers, dates, or lists and dicts of those"
    raise UnstorableValue(f"a value of type {type(value).__name__} cannot be stored; {cure}")


def _extension(code: int, text: str) -> msgpack.ExtType:
    return msgpack.ExtType(code, text.encode())


def _moment(text: str) -> datetime.datetime:
    written, _, zone = text.partition(" ")
    moment = datetime.datetime.fromisoformat(written)
    try:
        return moment.astimezone(zoneinfo.ZoneInfo(zone)) if zone else moment
    except (zoneinfo.ZoneInfoNotFoundError, OSError, OverflowError):  # The offset alone names the same instant.
        return moment


_SCALARS: dict[int, Callable[[str], Any]] = {
    _INTEGER: lambda text: int(text, 16),
    _DECIMAL: decimal.Decimal,
    _DATETIME: _moment,
    _DATE: datetime.date.fromisoformat,
    _TIME: datetime.time.fromisoformat,
    _DURATION: lambda text: int(text) * _MICROSECOND,
    _UUID: uuid.UUID,
}


def _extension_value(marks: list[type], code: int, data: bytes) -> Any:
    if code == _WIDE_TEXT:
        return codecs.utf_16_le_decode(data, "strict", True)[0]  # `data.decode` would first look the codec up.
    if code in _SCALARS:
        return _SCALARS[code](data.decode())
    marks.append(_COLLECTIONS[code])
    return marks[-1]


def _collection(marks: list[type], items: list[Any]) -> Any:
    return marks.pop()(items[1:]) if items and isinstance(items[0], type) else items
