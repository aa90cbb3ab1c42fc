"""Adding, replacing and deleting records that a program holds, without a file."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from indexer.checks import check_ids, check_kind
from indexer.document import digest
from indexer.ledger import Ledger
from indexer.planning import refuse_past_limits
from indexer.schema import Card, make_schema, to_fields
from indexer.sources.options import ReadOptions
from indexer.sources.records import Record, to_records
from indexer.steps import Step, carry_out, counting
from indexer.storage.folder import Location
from indexer.stores import check_location, writing
from indexer.summary import Summary
from indexer.updating import require_same_options
from indexer.workers import open_workers
from morph_analyzer.errors import InputError, InputTypeError

_TYPE = "record"


def update_records(
    folder: Location,
    records: Iterable[Mapping[str, Any]] = (),
    *,
    delete: Iterable[str] = (),
    reading: ReadOptions | None = None,
    field_options: Mapping[str, Any] | None = None,
    jobs: int | None = 1,
) -> Summary:
    """Add or replace records by their ids, and delete others, in one commit. After any error nothing has changed.

    A record is a mapping, read as a line of JSON Lines would be, and must have an id. The index is made if there is
    none. The records belong to no source, so `update_index` never removes them. In OpenSearch, a server that fails
    midway may have taken some of them.
    """
    place, doomed = check_location(folder), dict.fromkeys(check_ids(delete))
    options = check_kind("field_options", field_options, Mapping) or {}
    summary = Summary()
    by_id = _by_id(records, check_kind("reading", reading, ReadOptions) or ReadOptions(), summary)
    if both := [id_ for id_ in doomed if id_ in by_id]:
        raise InputError(f"the id {both[0]!r} is both given and deleted, so nothing was changed; choose one")
    new_schema = None if doomed else lambda: make_schema(options)
    with open_workers(jobs, None) as workers, writing(place, new_schema) as writer:
        require_same_options(writer.schema, options)
        writer.require_sound()
        ledger = Ledger(writer)
        for id_ in doomed:
            if id_ not in ledger.entries:
                raise InputError(f"no document has the id {id_!r}, so nothing was changed; `search --json` shows ids")
            ledger.take(id_).delete()
        summary.removed = len(doomed)
        carry_out(_steps(by_id.values(), ledger, summary), writer, workers, counting(None, None), lambda: None)
        if summary.added or summary.updated or summary.removed:
            writer.commit()
            writer.merge()
        summary.total = writer.count()
    return summary


def _by_id(given: Iterable[Mapping[str, Any]], options: ReadOptions, summary: Summary) -> dict[str, Record]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputTypeError(f"the records cannot be a {type(given).__name__}; give a list of dicts")

    def rows() -> Iterator[tuple[str, dict[str, Any]]]:
        for number, row in enumerate(given, 1):
            if not isinstance(row, Mapping):
                raise InputTypeError(f"record {number} is a {type(row).__name__}; give a dict for each record")
            yield f"record {number}", dict(row)

    def refuse(problem: str) -> None:
        raise InputError(problem)

    records: dict[str, Record] = {}
    for record in to_records(rows(), options, "the records", refuse, keeps_all=True):
        refuse_past_limits(record, record.where)
        if not record.id:
            raise InputError(f"{record.where} has no id; give it the key 'id', or name another as the id_column")
        if records.setdefault(record.id, record) is not record:
            raise InputError(f"{record.where} repeats the id {record.id!r}; give each record its own")
        summary.notes += filter(None, [record.note])
        summary.choices += filter(None, [record.choice])
    return records


def _steps(records: Iterable[Record], ledger: Ledger, summary: Summary) -> Iterator[Step]:
    now = datetime.datetime.now().isoformat(timespec="seconds")
    for record in records:
        content = digest(record.title, record.text, record.columns, _TYPE, record.layout)
        old = ledger.entries.get(record.id)
        if old and old.digest == content:
            summary.unchanged += 1
            continue
        summary.updated += old is not None
        summary.added += old is None
        card = Card(record.id, content, "", _TYPE, now, record.columns, layout=record.layout)
        yield Step(to_fields(card, record.title, record.text), old.delete if old else None)
