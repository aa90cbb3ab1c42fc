"""Where the records are in a JSON file."""

from collections.abc import Callable, Iterator
from typing import Any

from indexer.sources.options import ReadOptions
from indexer.sources.records import column_names, has_text, is_envelope


def json_rows(
    value: Any, options: ReadOptions, source: str, on_error: Callable[[str], None]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yields the records of a JSON value: [{...}], {...}, {"items": [{...}]} or {"an id": {...}}."""
    id_name, _, text_name, *_ = (names[0] for names in column_names(options))
    if isinstance(value, dict):
        lists = list(_wrapped_lists(value, options))
        with_text = [inner for inner in lists if any(_is_record(item, options) for item in inner)]
        if all(_is_record(inner, options) for inner in value.values()) or _are_alike(list(value.values())):
            value = [{id_name: key, **inner} for key, inner in value.items()]
        elif with_text or (
            not has_text(value, options) and (len(lists) == 1 or _are_alike([each[0] for each in lists]))
        ):
            value = [item for inner in with_text or lists for item in inner]
    for number, item in enumerate(value if isinstance(value, list) else [value], 1):
        if isinstance(item, dict | str):
            yield f"record {number}", item if isinstance(item, dict) else {text_name: item}
        else:
            on_error(f"{source}, record {number}: not a JSON object; write each document as {{...}}")


def _are_alike(values: list[Any]) -> bool:
    """Whether they are several objects that share a key with a plain value, as records without a text do."""
    if len(values) < 2 or not all(isinstance(value, dict) for value in values):
        return False
    return any(all(isinstance(value.get(key), str) for value in values) for key in values[0])


def _is_record(value: Any, options: ReadOptions) -> bool:
    return isinstance(value, dict) and has_text(value, options)


def _wrapped_lists(value: dict[str, Any], options: ReadOptions) -> Iterator[list[Any]]:
    if not has_text(value, options) or is_envelope(value, options):
        for inner in value.values():
            if isinstance(inner, list) and inner and isinstance(inner[0], dict):
                yield inner
            elif isinstance(inner, dict):
                yield from _wrapped_lists(inner, options)
