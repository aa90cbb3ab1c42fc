import dataclasses
from typing import Annotated, Any

import typer

from indexer import Index
from search_demo import terminal
from search_demo.commands import _index_options as flags

_LISTS = ("user_dictionary", "synonyms", "stop_words")
_SETTINGS = ("model", "theta", "floor", *_LISTS, "stop_tags", "variants", "english", "all_words")
_MAX_SOURCES_SHOWN = 20


def info(
    folder: flags.IndexFolder, as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False
) -> None:
    """Show what an index holds and how it was built."""
    with Index(folder) as index:
        facts, columns = index.info(), index.columns()
    settings = {name: _setting(name, facts.field_options[name]) for name in _SETTINGS}
    if as_json:
        terminal.json_line(
            {**dataclasses.asdict(dataclasses.replace(facts, field_options=settings)), "columns": columns}
        )
        return
    hidden = len(facts.sources) - _MAX_SOURCES_SHOWN
    lines = {
        "documents": f"{facts.documents:,}"
        + (f" ({facts.deleted:,} deleted, until optimize)" if facts.deleted else ""),
        "size": f"{facts.bytes / 1e6:,.1f} MB in {flags.counted(facts.segments, 'segment')}",
        "committed": facts.committed,
        "sources": ", ".join(facts.sources[:_MAX_SOURCES_SHOWN]) + (f" and {hidden:,} more" if hidden > 0 else ""),
        "columns": ", ".join(f"{name} ({flags.counted(size, 'value')})" for name, size in columns.items()),
        **{name.replace("_", " "): _shown(value) for name, value in settings.items()},
    }
    if facts.is_outdated:
        lines["model"] += " (an earlier one built the index; run rebuild)"
    for name, value in lines.items():
        terminal.result(f"{name:<16}{value}")


def _setting(name: str, value: Any) -> Any:
    """Returns a field option in a form fit for JSON: a word list becomes its length, and infinity "inf"."""
    if name in _LISTS:
        return len(value or ())
    return "inf" if value == float("inf") else value


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(value) or "none"
    return "the model's" if value is None else "yes" if value is True else "no" if value is False else str(value)
