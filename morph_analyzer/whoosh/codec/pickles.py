"""Reads Whoosh's pickles as data: a pickle may name only the classes that the caller lists."""

import io
import pickle
from collections.abc import Collection
from typing import IO, Any

from whoosh.formats import Positions

from morph_analyzer.errors import InputError


class ForbiddenClass(InputError):
    """A pickle names a class or function that does not belong in an index."""


def load(file: IO[bytes], allowed: Collection[str] = ()) -> Any:
    """Reads one pickle. `allowed` holds names such as "datetime.date"; built-in values need none."""
    return _Unpickler(file, allowed).load()


def loads(data: bytes, allowed: Collection[str] = ()) -> Any:
    return load(io.BytesIO(data), allowed)


# Protocol 2 spells bytes and sets as calls. These stand-ins take only the arguments that it gives them.
_BUILT_IN = {
    "_codecs.encode": lambda text, encoding: str.encode(text, "latin1"),
    "builtins.bytes": lambda: b"",
    "builtins.set": lambda items=(): set(items),
    "builtins.frozenset": lambda items=(): frozenset(items),
}


class _GuardedPositions(Positions):
    """Stands in for the format of a TEXT field, whose values are pickles: a count in four bytes, then a list."""

    def decode_positions(self, valuestring: bytes) -> list[int]:
        loads(valuestring[4:] + b".")
        return super().decode_positions(valuestring)

    def __reduce__(self) -> tuple[Any, ...]:
        return Positions, (), vars(self)


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: IO[bytes], allowed: Collection[str]) -> None:
        super().__init__(file)
        self._allowed = allowed

    def find_class(self, module: str, name: str) -> Any:
        path = f"{'builtins' if module == '__builtin__' else module}.{name}"
        if path in _BUILT_IN:
            return _BUILT_IN[path]
        if path not in self._allowed:
            cure = "it was not loaded; index the sources into a new folder"
            raise ForbiddenClass(f"the index names {path[:80]!r}, which does not belong in one, so {cure}")
        return _GuardedPositions if path == "whoosh.formats.Positions" else super().find_class(module, name)
