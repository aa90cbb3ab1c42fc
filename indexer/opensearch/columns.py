"""The kept columns of an index on the server. Conditions become clauses, and counts become aggregations."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from indexer.cells import column_key, marker
from indexer.columns.keys import NUMBER, Form, fold, typed
from indexer.opensearch import clauses
from indexer.opensearch.client import Json, Server
from indexer.opensearch.column_fields import END_OF_KEY, TITLES, field, labels, ordered, with_form
from indexer.opensearch.documents import pair_token, stored_card
from indexer.opensearch.layout import DOCUMENTS
from indexer.schema import FILE_COLUMNS
from indexer.searching.choices import Choice, Compared, Containing, Present, Written
from indexer.searching.columns import Columns, KeptColumn

MAX_COUNTED_VALUES = 10_000
_SAMPLED_VALUES = 1000


@dataclass(frozen=True)
class Filter:
    """A selection of the documents of an index, as a clause."""

    server: Server
    index: str
    clause: Json

    def __and__(self, other: "Filter") -> "Filter":
        return self.narrowed(other.clause)

    def __or__(self, other: "Filter") -> "Filter":
        return Filter(self.server, self.index, clauses.any_of([self.clause, other.clause]))

    def __invert__(self) -> "Filter":
        return Filter(self.server, self.index, clauses.all_of([DOCUMENTS, clauses.negated(self.clause)]))

    def narrowed(self, clause: Json) -> "Filter":
        return Filter(self.server, self.index, clauses.all_of([self.clause, clause]))

    def any(self) -> bool:
        return bool(self.search(size=0, track_total_hits=1)["hits"]["total"]["value"])

    def search(self, **body: Any) -> Json:
        return self.server.search(self.index, {"query": self.clause, **body})

    def aggregated(self, aggregation: Json, **body: Any) -> Json:
        return self.search(size=0, track_total_hits=False, aggs={"it": aggregation}, **body)["aggregations"]["it"]

    def counted(self, name: str, size: int, **options: Any) -> dict[str, int]:
        """Returns the commonest values of a field, each with its number of documents."""
        buckets = self.aggregated({"terms": {"field": name, "size": size, **options}})["buckets"]
        return {bucket["key"]: bucket["doc_count"] for bucket in buckets}


class ServerColumn(KeptColumn):
    def __init__(self, everything: Filter, name: str, key: str) -> None:
        self.name, self._everything, self._key = name, everything, key

    def key_field(self, digits_are_dates: bool) -> str:
        return field(self._key, "date" if digits_are_dates else "key")

    def tally(self) -> list[int]:
        counts = self._everything.counted(field(self._key, "form"), len(Form))
        return [counts.get(f"{form:d}", 0) for form in Form]

    def holders(self, *choices: Choice) -> Filter:
        return self._everything.narrowed(clauses.any_of(map(self._clause, choices)))

    def example(self, *forms: Form) -> str:
        holders = self._everything.narrowed(clauses.one_of(field(self._key, "form"), (f"{form:d}" for form in forms)))
        for hit in holders.search(size=1, sort=["order"], _source=["card", "title", "text"])["hits"]["hits"]:
            source = hit["_source"]
            for key, written in labels(stored_card(source), source["title"], source["text"]):
                if key == self._key and typed(fold(written))[0] in forms:
                    return written[:30]
        return ""

    def values(self, *forms: Form) -> Iterator[str]:
        pattern = f"[{''.join(f'{form:d}' for form in forms)}].*"
        return (
            value[1:]
            for value in self._everything.counted(field(self._key, "folded"), _SAMPLED_VALUES, include=pattern)
        )

    def count(self, documents: Filter) -> dict[str, int]:
        return documents.counted(field(self._key, "label"), MAX_COUNTED_VALUES)

    def distinct_values(self) -> int:
        exact_up_to = {"field": field(self._key, "label"), "precision_threshold": 40_000}
        return int(self._everything.aggregated({"cardinality": exact_up_to})["value"])

    def _clause(self, choice: Choice) -> Json:
        folded = field(self._key, "folded")
        match choice:
            case Present():
                return clauses.exists(field(self._key, "form"))
            case Written(is_prefix=False):
                return clauses.one_of(folded, [with_form(choice.text)])
            case Written():
                return clauses.any_of(clauses.prefix(folded, f"{form:d}{choice.text}") for form in Form)
            case Containing():
                return clauses.wildcard(folded, f"?*{clauses.literal(choice.part)}*")
            case Compared():
                return self._compared(choice)

    def _compared(self, choice: Compared) -> Json:
        comparison, kind, extent, digits_are_dates, other_than = choice
        name = self.key_field(digits_are_dates)
        first, last = ordered(kind, extent[0]) + END_OF_KEY, ordered(kind, extent[1]) + END_OF_KEY + "~"
        if comparison == "=" and kind == NUMBER:
            return clauses.one_of(name, (f"{first}{form:d}" for form in Form if form not in other_than))
        lower = {">": last, ">=": first, "=": first}.get(comparison, f"{kind}")
        upper = {"<": first, "<=": last, "=": last}.get(comparison, f"{kind + 1}")
        return clauses.within(name, gte=lower, lt=upper)


class ServerColumns(Columns):
    def __init__(self, everything: Filter) -> None:
        super().__init__()
        self._everything = everything

    @property
    def has_rows(self) -> bool:
        return bool(self._layouts)

    def everything(self) -> Filter:
        return self._everything

    def searched(self, name: str) -> Filter:
        return self._everything.narrowed(clauses.one_of("text_tokens", [pair_token(*marker(name))]))

    def titles(self) -> KeptColumn:
        return ServerColumn(self._everything, "title", TITLES)

    def _packed_layouts(self) -> list[str]:
        return list(self._first_orders("layout"))

    def _row_names(self) -> list[str]:
        return list(self._written)

    def _all(self) -> list[KeptColumn]:
        names = list(FILE_COLUMNS)
        for name in self._written:
            names.append(f"file_{name}" if name in FILE_COLUMNS else name)
        return [column for name in dict.fromkeys(names) if (column := self.get(name))]

    def _assembled(self, folded: str) -> KeptColumn | None:
        of_file = folded.removeprefix("file_")
        if folded in FILE_COLUMNS or (of_file in FILE_COLUMNS and {folded, of_file} & self._written.keys()):
            return ServerColumn(self._everything, folded, column_key(folded))
        written = self._written.get(folded)
        return None if written is None else ServerColumn(self._everything, written, column_key(folded))

    def _with_role(self, name: str, own: KeptColumn | None) -> KeptColumn:
        return ServerColumn(self._everything, name, column_key(name))

    @cached_property
    def _written(self) -> dict[str, str]:
        """Each column's name as it was first written, by its folded name, in the order of first mention."""
        orders = clauses.one_of("order", self._first_orders("names").values())
        firsts = self._everything.narrowed(orders).search(size=MAX_COUNTED_VALUES, sort=["order"], _source=["card"])
        written: dict[str, str] = {}
        for hit in firsts["hits"]["hits"]:
            for name in stored_card(hit["_source"]).columns:
                written.setdefault(fold(name), name)
        return written

    def _first_orders(self, name: str) -> dict[str, int]:
        """Returns each value of a field with the place of its first document, in that order."""
        first = {"first": {"min": {"field": "order"}}}
        buckets = self._everything.aggregated({"terms": {"field": name, "size": MAX_COUNTED_VALUES}, "aggs": first})
        orders = {bucket["key"]: int(bucket["first"]["value"]) for bucket in buckets["buckets"]}
        return dict(sorted(orders.items(), key=lambda item: item[1]))
