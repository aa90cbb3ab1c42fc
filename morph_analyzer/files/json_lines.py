"""JSON Lines: one object on each line."""

import json
from collections.abc import Iterator
from typing import Any

from morph_analyzer.errors import InputError
from morph_analyzer.files.text import MAX_STREAM_BYTES, File, name_of, read_lines

MAX_NESTING = 100
_TOO_DEEP = f"nested more than {MAX_NESTING} deep; flatten the record"


def read_json_lines(
    path: File, *, encoding: str | None = None, max_bytes: int = MAX_STREAM_BYTES
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each object with the number of its line. Blank lines are skipped."""
    # Not strict, so that a tab typed inside a string is taken as it is.
    decoder = json.JSONDecoder(strict=False, object_pairs_hook=_object)
    for number, line in enumerate(read_lines(path, encoding=encoding, max_bytes=max_bytes), 1):
        if line.strip():
            try:
                yield number, _record(decoder, line.rstrip())
            except ValueError as error:
                raise InputError(f"{name_of(path)}, line {number}: {error}") from None


def _record(decoder: json.JSONDecoder, line: str) -> dict[str, Any]:
    try:
        record = decoder.decode(line)
    except json.JSONDecodeError as error:
        problem = f"{error.msg.removesuffix(' at')} at column {error.colno}"
        raise ValueError(f"not valid JSON ({problem}); write one whole object on each line") from None
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    if not isinstance(record, dict):
        raise ValueError("not a JSON object; write one {...} on each line")
    if line.count("{") + line.count("[") > MAX_NESTING and _depth(record) > MAX_NESTING:
        raise ValueError(_TOO_DEEP)
    return record


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = next(key for key, _ in pairs if members.pop(key, pairs) is pairs)
        raise ValueError(f"the key {repeated[:40]!r} occurs twice; remove one")
    return members


def _depth(record: dict[str, Any]) -> int:
    depth = 0
    level: list[Any] = [record]
    while level:
        depth += 1
        children = (child for parent in level for child in (parent.values() if isinstance(parent, dict) else parent))
        level = [child for child in children if isinstance(child, dict | list)]
    return depth
