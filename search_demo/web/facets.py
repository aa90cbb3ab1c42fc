"""The filters that the search page offers: the values of each column that has few, with their numbers of hits."""

from collections import Counter
from collections.abc import Collection, Mapping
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
    condition: str
    hits: int
    is_chosen: bool
    where: tuple[str, ...]  # the conditions after a click on it


def offered_columns(columns: Mapping[str, int]) -> list[str]:
    """Returns the columns to offer as facets: row columns with few values, then the file's type, date and path."""
    of_file = [file_column(name, columns) for name in ("type", "date", "path")]
    few = [name for name, size in columns.items() if size > 1 and (size <= _MOST_VALUES or name == of_file[1])]
    own = [name for name in few if name not in of_file and can_filter(name)]
    shared = [name for name in of_file if name in few]
    return [*own[: _MOST_FACETS - len(shared[:2])], *shared][:_MOST_FACETS]


def file_column(name: str, columns: Collection[str]) -> str:
    """Returns the name of a file's column: `date`, say, or `file_date` where rows have a date of their own."""
    return f"file_{name}" if f"file_{name}" in columns else name


def can_filter(column: str) -> bool:
    """Whether a column can be named in a condition. One called a<b cannot, since < is an operator."""
    try:
        return to_condition(f"{column}=x") == (column.strip(), "=", "x")
    except InputError:
        return False


def condition(column: str, operator: str, value: str) -> str:
    # Before a value that starts with =, the operator would swallow it; spaces around a value do not count.
    return f"{column}{operator}{' ' * value.startswith(('=', '＝'))}{value}"


def facets(search: Search, results: Results, columns: Mapping[str, int]) -> dict[str, list[Choice]]:
    """Returns the choices of each facet that could narrow the hits, or that already has a value chosen."""
    found = {}
    for column in offered_columns(columns):
        chosen = [given for given in search.where if to_condition(given)[:2] == (column, "=")]
        counts = results.counts[column]
        if chosen:  # A second value widens the choice, so each is counted as if none were chosen.
            others = tuple(given for given in search.where if given not in chosen)
            counts = replace(search, where=others, limit=0).run([column], explain=False).counts[column]
        is_repeat = counts == results.counts.get(f"file_{column}")  # None of these hits has a type of its own.
        counts = _by_year(counts) if column == file_column("date", columns) else counts
        choices = [_choice(search, column, value, hits) for value, hits in counts if value.strip()]
        if choices and (chosen or (not is_repeat and any(choice.hits < results.total for choice in choices))):
            found[column] = choices
    return found


def _by_year(days: list[tuple[str, int]]) -> list[tuple[str, int]]:
    years: Counter[str] = Counter()
    for day, hits in days:
        years[day[:4]] += hits
    return sorted(years.items(), reverse=True)


def _choice(search: Search, column: str, value: str, hits: int) -> Choice:
    own = condition(column, "=", value)
    others = tuple(given for given in search.where if given != own)
    return Choice(value, own, hits, own in search.where, others if own in search.where else (*others, own))
