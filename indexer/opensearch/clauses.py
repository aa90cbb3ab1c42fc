"""Clauses of OpenSearch's query language. Users' text only ever stands in them as a value, never as syntax."""

import re
from collections import defaultdict
from collections.abc import Iterable

from indexer.opensearch.client import Json

ALL: Json = {"match_all": {}}
NONE: Json = {"match_none": {}}

_MOST_TERMS = 60_000  # The server takes 65,536 in one clause.


def one_of(field: str, values: Iterable[object]) -> Json:
    listed = list(dict.fromkeys(values))
    if len(listed) == 1:
        return {"term": {field: listed[0]}}  # The server can count its documents without reading them.
    parts = [{"terms": {field: listed[at : at + _MOST_TERMS]}} for at in range(0, len(listed), _MOST_TERMS)]
    return {"bool": {"should": parts}} if len(parts) > 1 else parts[0] if parts else NONE


def prefix(field: str, start: str) -> Json:
    return {"prefix": {field: start}}


def wildcard(field: str, pattern: str) -> Json:
    """In the pattern, * and ? are wildcards unless `literal` has escaped them."""
    return {"wildcard": {field: pattern}}


def literal(text: str) -> str:
    return re.sub(r"[*?\\]", r"\\\g<0>", text)


def within(field: str, **bounds: object) -> Json:
    return {"range": {field: bounds}}


def exists(field: str) -> Json:
    return {"exists": {"field": field}}


def any_of(clauses: Iterable[Json]) -> Json:
    """The terms of each field are merged into one clause, since the server allows only 1,024 clauses."""
    values: dict[str, list[object]] = defaultdict(list)
    others = []
    for clause in _flattened(clauses, "should"):
        if "term" in clause or "terms" in clause:
            ((field, own),) = (clause.get("term") or clause["terms"]).items()
            values[field] += own if "terms" in clause else [own]
        elif clause == ALL:
            return ALL
        elif clause != NONE and clause not in others:
            others.append(clause)
    parts = [*(one_of(field, own) for field, own in values.items()), *others]
    return {"bool": {"should": parts}} if len(parts) > 1 else parts[0] if parts else NONE


def all_of(clauses: Iterable[Json]) -> Json:
    parts = []
    for clause in _flattened(clauses, "filter"):
        if clause == NONE:
            return NONE
        if clause != ALL and clause not in parts:
            parts.append(clause)
    return {"bool": {"filter": parts}} if len(parts) > 1 else parts[0] if parts else ALL


def negated(clause: Json) -> Json:
    return NONE if clause == ALL else ALL if clause == NONE else {"bool": {"must_not": [clause]}}


def loosened(clause: Json, most: int) -> Json:
    """Returns a clause of at most `most` leaves, if it can, that matches all that this one does and perhaps more."""
    for kept in (8, 4, 2, 1):
        if _leaves(clause) > most:
            clause = _with_fewer_conditions(clause, kept)
    return clause


def _leaves(clause: Json) -> int:
    return sum(_leaves(part) for parts in clause["bool"].values() for part in parts) if "bool" in clause else 1


def _with_fewer_conditions(clause: Json, kept: int) -> Json:
    if parts := clause.get("bool", {}).get("filter"):
        return all_of(_with_fewer_conditions(part, kept) for part in sorted(parts, key=_leaves)[:kept])
    if parts := clause.get("bool", {}).get("should"):
        return any_of(_with_fewer_conditions(part, kept) for part in parts)
    return clause


def _flattened(clauses: Iterable[Json], kind: str) -> Iterable[Json]:
    for clause in clauses:
        yield from clause["bool"][kind] if list(clause.get("bool", ())) == [kind] else [clause]
