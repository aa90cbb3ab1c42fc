"""Looking after an index: deleting, merging, rebuilding and checking."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from indexer.cells import Layout, cell_text
from indexer.checks import check_ids, check_kind
from indexer.ledger import Ledger
from indexer.opensearch.address import Address
from indexer.schema import Card, make_schema, to_fields
from indexer.sources.finding import as_sources, is_within, source_key, spelled
from indexer.sources.titles import named_title
from indexer.steps import Progress, Step, carry_out, counting
from indexer.storage import writer as folder_writer
from indexer.storage.commits import Commit, damaged_copies, read_commit
from indexer.storage.file_table import read_file_table
from indexer.storage.folder import Location
from indexer.storage.segment_files import segment_damage
from indexer.stores import check_location, writing
from indexer.workers import open_workers
from morph_analyzer.errors import InputError
from morph_analyzer.files.formats import TABLE_FORMATS


def delete_documents(folder: Location, ids: Iterable[str] = (), *, sources: Iterable[Location] = ()) -> int:
    """Delete documents by id, and all those from some sources. If one of these is unknown, nothing is deleted."""
    with writing(check_location(folder)) as writer:
        ledger = Ledger(writer)
        doomed = set()
        for id_ in check_ids(ids):
            # A file's id is its full path, which nobody wants to type.
            spellings = (id_, spelled(os.path.realpath(id_))) if "\0" not in id_ else (id_,)
            if (known_id := next((spelling for spelling in spellings if spelling in ledger.entries), None)) is None:
                raise InputError(f"no document has the id {id_!r}, so nothing was deleted; `search --json` shows ids")
            doomed.add(known_id)
        paths: set[str] = set()
        for source in as_sources(sources):
            key, place = source_key(source), spelled(os.path.realpath(source))
            own = [path for path, known in ledger.files.items() if key in known.sources or is_within(path, place)]
            if not own or not source:
                raise InputError(f"no document came from {source!r}, so nothing was deleted; `info` lists the sources")
            paths.update(own)
        for path in paths:
            doomed |= ledger.ids_by_path[path]
            del ledger.files[path]
            writer.dates.pop(path, None)
        for id_ in doomed:
            ledger.take(id_).delete()
        writer.commit(ledger.files)
        return len(doomed)


def optimize_index(folder: Location) -> None:
    """Merge the segments, free the space of deleted documents, and convert any segment of an older format."""
    with writing(check_location(folder)) as writer:
        writer.merge(is_full=True)


def rebuild_index(
    folder: Location,
    field_options: Mapping[str, Any] | None = None,
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> int:
    """Analyse the stored text again, with today's model and any options that are given. Returns how many documents.

    One commit swaps the result in; until then searches see the old index. `progress` counts documents.
    """
    check_kind("field_options", field_options, Mapping)
    with open_workers(jobs, scheduler) as workers, writing(check_location(folder)) as writer:
        writer.require_sound()
        count = writer.count()
        stored = writer.start_over(make_schema({**writer.schema["text"].options, **(field_options or {})}))
        steps = (Step(to_fields(*_with_layout(card, title), text), work=1) for card, title, text in stored)
        carry_out(steps, writer, workers, counting(progress, count), lambda: None)
        writer.commit()
        writer.merge()
        return count


def _with_layout(card: Card, title: str) -> tuple[Card, str]:
    """Gives a row of the first release a layout, so that its columns are searched, and a title if it has a 商品名."""
    if card.layout or not (card.type in TABLE_FORMATS or (card.type == "excel" and len(card.columns) > 1)):
        return card, title
    name = "" if title else named_title(card.columns) or ""
    return card._replace(layout=Layout(title=name).packed()), cell_text(card.columns[name]) if name else title


def check_index(folder: Location, *, repair: bool = False) -> list[str]:
    """Verifies every file's checksum, and returns a line for each problem found.

    `repair` drops the damaged parts, so that the next `update_index` reads their documents from the sources again.
    """
    if isinstance(place := check_location(folder), Address):
        with writing(place) as server:
            server.require_sound()  # The server verifies its own checksums, and repairs from its replicas.
        return []
    folder = place
    while True:
        commit = read_commit(folder)
        problems = _damage(folder, commit)
        # A file that is missing because a writer has just replaced it is no damage.
        if not problems or read_commit(folder).generation == commit.generation:
            break
    if problems and repair:
        with folder_writer.writing(folder) as writer:
            writer.state.segments = [old for old in writer.state.segments if not segment_damage(folder, old)]
            writer.commit(read_file_table(folder) or {})
    return problems


def _damage(folder: Path, commit: Commit) -> list[str]:
    problems = [f"{name} is damaged or missing; a good copy is in use" for name in damaged_copies(folder, commit)]
    if read_file_table(folder) is None:
        problems.append("the table of source files is damaged; the next run will read each file again")
    for segment in commit.segments:
        if damage := segment_damage(folder, segment):
            problems.append(f"{damage}; it holds {segment.doc_count():,} documents")
    return problems
