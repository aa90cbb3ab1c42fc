"""Bringing an index up to date with its sources."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

from whoosh.fields import Schema

from indexer.checks import check_kind
from indexer.ledger import Ledger
from indexer.planning import Planner
from indexer.schema import make_schema
from indexer.sources.finding import as_sources, survey
from indexer.sources.isolation import Readers
from indexer.sources.options import ReadOptions
from indexer.steps import Progress, carry_out, counting
from indexer.storage.folder import Location
from indexer.stores import check_location, is_vacant, writing
from indexer.summary import Summary
from indexer.workers import open_workers
from morph_analyzer.errors import InputError
from morph_analyzer.processes import check_jobs


def update_index(
    folder: Location,
    sources: Location | Iterable[Location],
    *,
    reading: ReadOptions | None = None,
    field_options: Mapping[str, Any] | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Summary:
    """Add what is new in the sources, replace what has changed and remove what has vanished.

    A source is a file, a folder, a glob, or "-" for standard input. The index is made if there is none, with
    `field_options` for its LatticeField. `jobs=None` uses every core. `progress` counts the bytes of the sources.
    """
    place, reading = check_location(folder), check_kind("reading", reading, ReadOptions) or ReadOptions()
    field_options = check_kind("field_options", field_options, Mapping) or {}
    found = survey(as_sources(sources), reading)
    if not found.files and is_vacant(place):
        cure = "give text, Markdown, HTML, CSV, JSON or Office files, or name the format"
        raise InputError(found.problems[0] if found.problems else f"the sources hold no file to index; {cure}")
    with open_workers(jobs, scheduler) as workers, writing(place, lambda: make_schema(field_options)) as writer:
        require_same_options(writer.schema, field_options)
        writer.require_sound()
        ledger = Ledger(writer)
        planner = Planner(found, reading, ledger, writer.dates)

        def commit() -> None:
            if planner.files_changed or writer.has_new_documents:
                writer.commit(ledger.files if planner.files_changed else None)
                planner.files_changed = False

        sizes = [file.status.st_size for file in planner.to_read if file.status]
        advance = counting(progress, sum(sizes) if len(sizes) == len(planner.to_read) else None)
        with closing(Readers(planner.to_read, reading, check_jobs(jobs))) as readers:
            carry_out(planner.steps(readers), writer, workers, advance, commit)
        writer.merge()
        planner.summary.total = writer.count()
        return planner.summary


def require_same_options(schema: Schema, field_options: Mapping[str, Any]) -> None:
    if field_options:
        stored = schema["text"].options
        wanted = make_schema({**stored, **field_options})["text"].options
        if changed := [name.replace("_", " ") for name in stored if stored[name] != wanted[name]]:
            cure = "apply the change to every document with `whoosh-lattice rebuild`, then index again"
            raise InputError(f"the index was built with another {' and '.join(changed)} setting; {cure}")
