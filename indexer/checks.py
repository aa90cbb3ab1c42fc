"""Checks of the arguments that several of the indexer's functions take."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from morph_analyzer.errors import InputTypeError

Given = TypeVar("Given")


def check_folder(folder: str | os.PathLike[str]) -> Path:
    try:
        return Path(folder)
    except TypeError:
        raise InputTypeError(f"the index's folder cannot be {folder!r:.60}; give a str or a Path") from None


def check_texts(name: str, given: Iterable[str]) -> tuple[str, ...]:
    """Returns the strings as a tuple. A lone string is one of them."""
    texts = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else (given,)
    for text in texts:
        if not isinstance(text, str):
            raise InputTypeError(f"{name} cannot hold {text!r:.60}; give a list of str")
    return tuple(map(str, texts))


def check_ids(ids: Iterable[str]) -> tuple[str, ...]:
    return check_texts("the ids", ids)


def check_kind(name: str, given: Given, kind: type) -> Given:
    """Returns an optional argument, if it is None or of that kind."""
    if given is not None and not isinstance(given, kind):
        raise InputTypeError(f"{name} cannot be {given!r:.60}; give a {kind.__name__}")
    return given
