"""Reads JSON Lines, which has one object on each line, and files that are one JSON value."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from morph_analyzer.errors import InputError
from morph_analyzer.files.text import MAX_STREAM_BYTES, MAX_TEXT_BYTES, File, name_of, read_lines, read_text

MAX_NESTING = 100
_TOO_DEEP = f"nested more than {MAX_NESTING} deep; flatten the record"


class SeveralValues(InputError):
    """More follows a one-line value in a file that should hold only one, so the file is probably JSON Lines."""


def read_json(path: File, *, encoding: str | None = None, max_bytes: int = MAX_TEXT_BYTES) -> Any:
    """Returns the one JSON value in a file, or an empty list if the file is blank."""
    text = read_text(path, encoding=encoding, max_bytes=max_bytes)
    blank_lines = text.count("\n", 0, len(text) - len(text.lstrip()))
    text = text.strip()
    try:
        return _parse(text or "[]")
    except json.JSONDecodeError as error:
        is_lines = error.msg == "Extra data" and "\n" not in text[: error.pos].rstrip()
        problem = f"{name_of(path)}, line {blank_lines + error.lineno}: {_syntax_problem(error)}; mend it"
        raise (SeveralValues if is_lines else InputError)(problem) from None
    except ValueError as error:
        raise InputError(f"{name_of(path)}: {error}") from None


def read_json_lines(
    path: File,
    *,
    encoding: str | None = None,
    max_bytes: int = MAX_STREAM_BYTES,
    on_error: Callable[[str], None] | None = None,
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yields each line's number and object. A bad line raises InputError, or is skipped and reported to `on_error`."""
    for number, line in enumerate(read_lines(path, encoding=encoding, max_bytes=max_bytes), 1):
        if line.strip():
            try:
                record = _record(line.rstrip())
            except ValueError as error:
                problem = f"{name_of(path)}, line {number}: {error}"
                if on_error is None:
                    raise InputError(problem) from None
                on_error(problem)
            else:
                yield number, record


def _parse(text: str) -> Any:
    """Raises JSONDecodeError, or ValueError with the cause and the cure for deep nesting or a repeated key."""
    try:
        value = _DECODER.decode(text)
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    if text.count("{") + text.count("[") > MAX_NESTING and isinstance(value, dict | list) and _is_too_deep(value):
        raise ValueError(_TOO_DEEP)
    return value


def _syntax_problem(error: json.JSONDecodeError) -> str:
    return f"not valid JSON ({error.msg.removesuffix(' at')} at column {error.colno})"


def _record(line: str) -> dict[str, Any]:
    try:
        record = _parse(line)
    except json.JSONDecodeError as error:
        raise ValueError(f"{_syntax_problem(error)}; write one whole object on each line") from None
    if not isinstance(record, dict):
        raise ValueError("not a JSON object; write one {...} on each line")
    return record


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = next(key for key, _ in pairs if members.pop(key, pairs) is pairs)
        raise ValueError(f"the key {repeated[:40]!r} occurs twice; remove one")
    return members


# Not strict, so that a tab typed inside a string is taken as it is.
_DECODER = json.JSONDecoder(strict=False, object_pairs_hook=_object)


def _is_too_deep(value: dict[str, Any] | list[Any]) -> bool:
    depth = 0
    level: list[Any] = [value]
    while level:
        depth += 1
        children = (child for parent in level for child in (parent.values() if isinstance(parent, dict) else parent))
        level = [child for child in children if isinstance(child, dict | list)]
    return depth > MAX_NESTING
