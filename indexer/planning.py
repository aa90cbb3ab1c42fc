"""Comparing the sources with the index: what to add, replace and remove."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from tempfile import SpooledTemporaryFile

from indexer.cells import Layout
from indexer.document import MAX_COLUMNS, MAX_ID_CHARACTERS, digest, refuse_long_text
from indexer.file_state import Messages, Postponed, Reading, has_changed
from indexer.ledger import Ledger
from indexer.removals import Removals
from indexer.schema import Card, to_fields
from indexer.sources.exports import MAX_ERROR_RECORDS, is_failed_export, is_failed_workbook
from indexer.sources.finding import STANDARD_INPUT, SourceFile, Survey
from indexer.sources.isolation import Readers
from indexer.sources.options import ReadOptions
from indexer.sources.reading import reader_version
from indexer.sources.records import Record
from indexer.steps import Step
from indexer.storage.file_table import KnownFile
from indexer.summary import Summary
from morph_analyzer.errors import InputError
from morph_analyzer.files.formats import TABLE_FORMATS

# People write these by hand, so one that has become empty was meant to.
_PAGE_FORMATS = ("text", "markdown", "html")
_SPOOL_BYTES = 16 << 20


class Planner:
    """Yields the steps that update an index. It runs ahead of the writer, so only a step's `apply` deletes."""

    def __init__(self, survey: Survey, options: ReadOptions, ledger: Ledger, dates: dict[str, str]) -> None:
        self.summary = Summary(skipped=list(survey.problems), other_types=dict(survey.other_types.most_common()))
        self.files_changed = False
        self._ledger = ledger
        self._options = options
        self._dates = dates
        self._options_digest = digest(repr(dataclasses.replace(options, include=(), exclude=())))
        # The file and the sheet that each id has been given to in this run.
        self._claims: dict[str, tuple[str, str]] = {}
        self._removals = Removals(ledger)
        # The tables whose columns were understood in each way.
        self._choices: dict[str, list[str]] = defaultdict(list)
        self._vanished = self._update_sources(survey)
        self.to_read = [file for file in survey.files if not self._is_unchanged(file)]
        # Files that hold ids come first, or a new file would take those that they still use.
        self.to_read.sort(key=lambda file: not ledger.ids_by_path[file.path])
        self._unread = {file.path for file in self.to_read}
        # Files whose remaining documents have left them. A row may have moved out of one, so its id can be taken over.
        self._releasing = set(self._vanished)

    def steps(self, readers: Readers) -> Iterator[Step]:
        unconcluded = []
        with SpooledTemporaryFile(_SPOOL_BYTES) as spool:
            postponed = Postponed(spool)
            for file in self.to_read:
                reading = Reading(file)
                yield from self._read(reading, readers, postponed)
                if reading in postponed.counts or file.path in self._releasing:
                    unconcluded.append(reading)
                else:
                    yield self._conclude(reading)
            yield from (self._step(record, reading) for record, reading in postponed)
        # Only now, so that a row that has moved to another file is never missing.
        yield from map(self._conclude, unconcluded)
        self._warn_of_removals()
        self.summary.choices = _choice_lines(self._choices)
        # Last, so that the documents of a file that was renamed are never missing.
        for path in self._vanished:
            yield Step(apply=partial(self._forget, path))

    def _warn_of_removals(self) -> None:
        self._removals.by_path.update({path: len(self._ledger.ids_by_path[path]) for path in self._vanished})
        warnings = Messages("other files")
        for warning in self._removals.warnings():
            warnings.add(warning)
        self.summary.notes += warnings.lines()

    def _update_sources(self, survey: Survey) -> list[str]:
        """Records which of the user's sources now lead to each known file. Returns the files that have vanished."""
        found = {file.path: file.sources for file in survey.files}
        searched = set(survey.present.values())
        vanished = []
        unmounted: Counter[str] = Counter()
        for path, known in self._ledger.files.items():
            others = [source for source in known.sources if source not in survey.present]
            if path not in found:
                parents = set(map(str, Path(path).parents))
                if path == STANDARD_INPUT or path in survey.unread_files or parents & survey.unread_folders:
                    continue
                was_ours = len(others) < len(known.sources)
                if (was_ours and not others) or ((was_ours or parents & searched) and _is_gone(path)):
                    if (count := len(self._ledger.ids_by_path[path])) and (empty := parents & survey.empty_folders):
                        unmounted[empty.pop()] += count
                    else:
                        vanished.append(path)
                    continue
            sources = sorted({*others, *found.get(path, ())})
            self.files_changed |= sources != known.sources
            known.sources = sources
        for folder, count in unmounted.items():
            cure = "if it is a drive, mount it; if not, remove the folder, or drop them with `delete --source`"
            problem = f"{folder} has become an empty folder, so its documents ({count:,}) are kept"
            self.summary.skipped.append(f"{problem}; {cure}")
        return vanished

    def _is_unchanged(self, file: SourceFile) -> bool:
        known = self._ledger.files.get(file.path)
        count = len(self._ledger.ids_by_path[file.path])
        if known and file.status and (known.stamp, known.documents) == (self._stamp(file), count):
            self.summary.unchanged += count
            return True
        return False

    def _stamp(self, file: SourceFile) -> str:
        assert file.status, "a pipe has no stamp"
        size_and_times = file.status.st_size, file.status.st_mtime_ns, file.status.st_ctime_ns
        return digest(*size_and_times, self._options_digest, reader_version(file.format))

    def _read(self, reading: Reading, readers: Readers, postponed: Postponed) -> Iterator[Step]:
        file = reading.file
        self._ledger.files.setdefault(file.path, KnownFile(sorted(set(file.sources)))).stamp = ""
        self.files_changed = True
        try:
            with readers.open(file, reading.skipped.add) as source:
                reading.format = source.format
                for record in self._unless_failed_export(source.records, reading):
                    if self._must_wait(record, file.path):
                        postponed.add(record, reading)
                    else:
                        yield self._step(record, reading)._replace(work=reading.advance(source.position()))
        except InputError as error:
            before = " (the documents before that are indexed)" if reading.count else ""
            reading.skipped.add(f"{error}{before}", always=True)
        self._unread.discard(file.path)
        if self._ledger.ids_by_path[file.path] and not reading.skipped.count and has_changed(file):
            reading.skipped.add(f"{file.label} changed during this run, so none of its documents is removed; run again")
        if reading.is_whole and self._ledger.ids_by_path[file.path]:
            self._releasing.add(file.path)

    def _unless_failed_export(self, records: Iterator[Record], reading: Reading) -> Iterator[Record]:
        """Yields a file's records, but raises InputError if they seem to be what a failed export has left of it."""
        file = reading.file
        old_ids = self._ledger.ids_by_path[file.path]
        if not old_ids or not file.status or reading.format in _PAGE_FORMATS:
            yield from records
            return
        first: list[Record] = []
        try:
            first.extend(islice(records, MAX_ERROR_RECORDS))
        except InputError:
            yield from first
            raise
        if reading.format not in TABLE_FORMATS:
            is_kept = any(_prefix(record, file.path) in old_ids for record in first)
            has_failed = not first or is_failed_workbook(first, len(old_ids), is_kept)
        elif len(first) == MAX_ERROR_RECORDS or any(_is_among(record, old_ids, file.path) for record in first):
            has_failed = False
        else:
            old_columns = self._ledger.columns_by_path.get(file.path, ())
            has_failed = is_failed_export(file, reading.format, self._options, len(first), len(old_ids), old_columns)
        if not has_failed:
            yield from chain(first, records)
        elif first or not reading.skipped.count:
            state = "has lost all its rows" if first else "has become empty or holds only a message"
            cure = "its documents are kept: export it again, or drop them with `delete --source`"
            raise InputError(f"{file.label} {state}, as a failed export leaves a file; {cure}")

    def _must_wait(self, record: Record, path: str) -> bool:
        """Whether the record's id belongs to a file that is yet to be read, which may or may not give it up."""
        owner = self._ledger.entries.get(record.id)
        if not owner or owner.path == path or owner.path not in self._unread:
            return False
        return f"{_prefix(record, path)}#{record.id}" not in self._ledger.ids_by_path[path]

    def _step(self, record: Record, reading: Reading) -> Step:
        try:
            return self._compare(record, reading.format, reading)
        except InputError as error:
            reading.skipped.add(str(error))
            return Step()

    def _conclude(self, reading: Reading) -> Step:
        """Reports on a file that has been read. Returns the step that removes the documents that have left it."""
        file, is_whole = reading.file, reading.is_whole
        known = self._ledger.files[file.path]
        gone = self._ledger.take_file(file.path) if is_whole else []
        self._removals.by_path[file.path] = len(gone)
        if not reading.count and not reading.skipped.count:
            reading.notes.add(f"{file.label} holds no text, so nothing of it is indexed{' any more' * bool(gone)}")
        self.summary.skipped += reading.skipped.lines() + reading.repeats.lines()
        self.summary.notes += reading.notes.lines()
        if reading.shared_ids:
            more = f", and likewise {reading.shared_ids - 1:,} more" * (reading.shared_ids > 1)
            self.summary.notes.append(reading.first_shared_id + more)

        def finish() -> None:
            for entry in gone:
                entry.delete()
            self.summary.removed += len(gone)
            self.files_changed = True
            if not reading.kept and is_whole:
                self._dates.pop(file.path, None)
            elif file.status and reading.count and (reading.date != known.date or file.path in self._dates):
                self._dates[file.path] = reading.date
            known.date, known.documents = reading.date, reading.count
            if is_whole and reading.is_settled and not reading.repeats.count:
                known.stamp = self._stamp(file)

        return Step(apply=finish, work=reading.advance(file.status.st_size if file.status else 0))

    def _compare(self, record: Record, format_: str, reading: Reading) -> Step:
        path = reading.file.path
        part = f"sheet {record.part}" if record.part == record.columns.get("sheet") else record.part
        where = ", ".join(filter(None, (reading.file.label, part, record.where)))
        refuse_past_limits(record, where)
        if record.choice:
            self._choices[record.choice].append(where.rpartition(", ")[0])
        if record.note:
            reading.notes.add(record.note)
        if not record.where and not record.text:
            reading.notes.add(f"{where} has no text, so only its name is indexed; a scan needs OCR first")
        id_ = self._identify(record, reading, where)
        if id_ is None:
            return Step()
        self._claims[id_] = reading.places.setdefault(record.part, (path, record.part))
        reading.count += 1
        content, *equivalents = _digests(record, format_)
        old = self._ledger.take(id_) if id_ in self._ledger.entries else None
        if old and old.path == path and old.digest in (content, *equivalents):
            reading.kept += 1
            self.summary.unchanged += 1
            return Step()
        self.summary.updated += old is not None
        self.summary.added += old is None
        card = Card(id_, content, path, format_, reading.date, record.columns, record.page_starts, record.layout)
        return Step(to_fields(card, record.title, record.text), old.delete if old else None)

    def _identify(self, record: Record, reading: Reading, where: str) -> str | None:
        """Returns the record's document id, or None if it repeats an id of its own table and must be skipped."""
        path = reading.file.path
        prefix = _prefix(record, path)
        if not record.id:
            is_one_of_many = record.where or not reading.file.status
            id_ = base = _id_by_content(record, path) if is_one_of_many else prefix
            while not self._is_free(id_, path):
                reading.copies[base] += 1
                id_ = f"{base}-{reading.copies[base] + 1}"
            return id_
        qualified = f"{prefix}#{record.id}"
        if self._claims.get(record.id) != (path, record.part) and qualified not in self._claims:
            if qualified in self._ledger.ids_by_path[path]:
                return qualified
            if self._is_free(record.id, path):
                return record.id
            holder = self._claims[record.id][0] if record.id in self._claims else self._ledger.entries[record.id].path
            note = f"{where}: repeated id {record.id!r}, which {holder or 'a record'} has too; indexed as {qualified}"
            reading.first_shared_id = reading.first_shared_id or note
            reading.shared_ids += 1
            return qualified
        reading.repeats.add(f"{where}: repeated id {record.id!r}; only its first row is indexed, so give each its own")
        return None

    def _is_free(self, id_: str, path: str) -> bool:
        entry = self._ledger.entries.get(id_)
        # A document with no digest was added by Whoosh's own writer. One from `update_records` keeps its id.
        is_held = entry and entry.digest and entry.path != path and entry.path not in self._releasing
        return id_ not in self._claims and not is_held

    def _forget(self, path: str) -> None:
        for entry in self._ledger.take_file(path):
            entry.delete()
            self.summary.removed += 1
        del self._ledger.files[path]
        self._dates.pop(path, None)
        self.files_changed = True


def _prefix(record: Record, path: str) -> str:
    return f"{path}#{record.part}" if record.part else path


def _id_by_content(record: Record, path: str) -> str:
    """The id of a row that has none. Unlike one made from its line, it stays when other rows are put above it."""
    return f"{_prefix(record, path)}#{digest(*record.identity or (record.title, record.text))[:12]}"


def _is_among(row: Record, ids: set[str], path: str) -> bool:
    return not ids.isdisjoint((row.id, f"{path}#{row.id}") if row.id else (_id_by_content(row, path),))


def _choice_lines(tables_by_choice: dict[str, list[str]]) -> list[str]:
    lines = Messages("other tables")
    for choice, (table, *others) in tables_by_choice.items():
        lines.add(f"{table}{f' and {len(others):,} more' * bool(others)}: {choice}")
    return lines.lines()


def _digests(record: Record, format_: str) -> list[str]:
    """Returns the digest of a record's content, and then any other that shows it to be unchanged.

    The first release knew no layouts. Its rows stay as they are until `rebuild`, unless an option asks for more.
    """
    content = record.title, record.text, record.columns, format_, *record.page_starts
    if not record.layout:
        return [digest(*content)]
    layout = Layout.unpacked(record.layout)
    is_plain = layout.usual_weight and not layout.weights
    return [digest(*content, record.layout), *([digest(*content)] if is_plain else [])]


def _is_gone(path: str) -> bool:
    try:
        Path(path).lstat()
    except OSError as error:
        # A name that is not UTF-8 is spelled with escapes, and cannot be looked up.
        return isinstance(error, FileNotFoundError | NotADirectoryError) and "\\x" not in Path(path).as_posix()
    return False


def refuse_past_limits(record: Record, where: str) -> None:
    refuse_long_text(len(record.title) + len(record.text), where)
    if len(record.id) > MAX_ID_CHARACTERS:
        raise InputError(f"{where}: the id is over the limit of {MAX_ID_CHARACTERS:,} characters; shorten it")
    if len(record.columns) > MAX_COLUMNS:
        raise InputError(f"{where} is over the limit of {MAX_COLUMNS:,} columns; remove some")
