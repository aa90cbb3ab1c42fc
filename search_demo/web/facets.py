"""The filters that the search page offers: the values of each column that has few, with their numbers of hits."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from indexer import Results
from indexer.searching.filters import to_condition
from morph_analyzer import InputError
from search_demo.web.parameters import Search

_MOST_FACETS = 6
_MOST_VALUES = 100


class Choice(NamedTuple):
    value: str
    hits: int
    is_chosen: bool
    where: tuple[str, ...]  # the conditions after a click on it


def offered_columns(columns: Mapping[str, int]) -> list[str]:
    """A row's own columns come before those of its file."""
    few = [name for name, size in columns.items() if 1 < size <= _MOST_VALUES and can_filter(name)]
    return sorted(few, key=lambda name: {"type": 1, "date": 2, "path": 3}.get(name, 0))[:_MOST_FACETS]


def can_filter(column: str) -> bool:
    """Not if its name would be read as part of the condition, as a<b would."""
    try:
        return to_condition(f"{column}=x") == (column.strip(), "=", "x")
    except InputError:
        return False


def condition(column: str, operator: str, value: str) -> str:
    # Before a value that starts with =, the operator would swallow it; spaces around a value do not count.
    return f"{column}{operator}{' ' * value.startswith(('=', '＝'))}{value}"


def facets(search: Search, results: Results, columns: list[str]) -> dict[str, list[Choice]]:
    found = {}
    for column in columns:
        chosen = [given for given in search.where if to_condition(given)[:2] == (column, "=")]
        counts = results.counts[column]
        if chosen:  # A second value widens the choice, so each is counted as if none were chosen.
            others = tuple(given for given in search.where if given not in chosen)
            counts = replace(search, where=others, limit=0).run([column], explain=False).counts[column]
        if choices := [_choice(search, column, value, hits) for value, hits in counts if value.strip()]:
            found[column] = choices
    return found


def _choice(search: Search, column: str, value: str, hits: int) -> Choice:
    own = condition(column, "=", value)
    others = tuple(given for given in search.where if given != own)
    return Choice(value, hits, own in search.where, others if own in search.where else (*others, own))
