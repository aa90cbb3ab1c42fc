"""Comparing the sources with the index: what to add, replace and remove."""

import dataclasses
import datetime
import os
import time
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from indexer.document import MAX_COLUMNS, MAX_ID_CHARACTERS, digest, refuse_long_text
from indexer.ledger import Ledger
from indexer.schema import Card, to_fields
from indexer.sources.finding import STANDARD_INPUT, SourceFile, Survey
from indexer.sources.options import ReadOptions
from indexer.sources.reading import READER_VERSION, open_source
from indexer.sources.records import Record
from indexer.steps import Step
from indexer.storage.file_table import KnownFile
from indexer.summary import Summary
from morph_analyzer.errors import InputError
from morph_analyzer.files.formats import TABLE_FORMATS

MAX_MESSAGES_A_FILE = 20


class Planner:
    """Yields the steps that update an index. It runs ahead of the writer, so only a step's `apply` deletes."""

    def __init__(self, survey: Survey, options: ReadOptions, ledger: Ledger, dates: dict[str, str]) -> None:
        self.summary = Summary(skipped=list(survey.problems), other_types=dict(survey.other_types.most_common()))
        self.files_changed = False
        self._ledger = ledger
        self._options = options
        self._dates = dates
        self._options_digest = digest(READER_VERSION, repr(dataclasses.replace(options, include=(), exclude=())))
        # The file and the sheet that each id has been given to in this run.
        self._claims: dict[str, tuple[str, str]] = {}
        self._vanished = self._update_sources(survey)
        self.to_read = [file for file in survey.files if not self._is_unchanged(file)]
        # Files that hold ids come first, or a new file would take those that they still use.
        self.to_read.sort(key=lambda file: not ledger.ids_by_path[file.path])
        # Files that have vanished or are not yet read. A row may have moved out of one, so its id can be taken over.
        self._unsettled = {*self._vanished, *(file.path for file in self.to_read)}

    def steps(self) -> Iterator[Step]:
        for file in self.to_read:
            yield from self._read(file)
        # Last, so that the documents of a file that was renamed are never missing.
        for path in self._vanished:
            yield Step(apply=partial(self._forget, path))

    def _update_sources(self, survey: Survey) -> list[str]:
        """Records which of the user's sources now lead to each known file. Returns the files that have vanished."""
        found = {file.path: file.sources for file in survey.files}
        searched = set(survey.present.values())
        vanished = []
        for path, known in self._ledger.files.items():
            others = [source for source in known.sources if source not in survey.present]
            if path not in found:
                parents = set(map(str, Path(path).parents))
                if path == STANDARD_INPUT or path in survey.unread_files or parents & survey.unread_folders:
                    continue
                was_ours = len(others) < len(known.sources)
                if (was_ours and not others) or ((was_ours or parents & searched) and _is_gone(path)):
                    vanished.append(path)
                    continue
            sources = sorted({*others, *found.get(path, ())})
            self.files_changed |= sources != known.sources
            known.sources = sources
        return vanished

    def _is_unchanged(self, file: SourceFile) -> bool:
        known = self._ledger.files.get(file.path)
        count = len(self._ledger.ids_by_path[file.path])
        if known and file.status and (known.stamp, known.documents) == (self._stamp(file.status), count):
            self.summary.unchanged += count
            return True
        return False

    def _stamp(self, status: os.stat_result) -> str:
        return digest(status.st_size, status.st_mtime_ns, status.st_ctime_ns, self._options_digest)

    def _read(self, file: SourceFile) -> Iterator[Step]:
        known = self._ledger.files.setdefault(file.path, KnownFile(sorted(set(file.sources))))
        known.stamp = ""
        self.files_changed = True
        is_settled = file.status is not None and _is_settled(file.status)
        reading = _Reading(file)
        try:
            with open_source(file, self._options, reading.skipped.add) as source:
                for record in source.records:
                    try:
                        step = self._compare(record, source.format, reading)
                    except InputError as error:
                        reading.skipped.add(str(error))
                        step = Step()
                    yield step._replace(work=reading.advance(source.position()))
        except InputError as error:
            before = " (the documents before that are indexed)" if reading.count else ""
            reading.skipped.add(f"{error}{before}", always=True)
        if (
            file.status
            and not file.status.st_size
            and file.format in TABLE_FORMATS
            and self._ledger.ids_by_path[file.path]
        ):
            cure = "export it again, or drop its documents with `delete --source`"
            reading.skipped.add(f"{file.label} has become empty, as a failed export leaves a file; {cure}")
        self._unsettled.discard(file.path)
        self.summary.skipped += reading.skipped.lines() + reading.repeats.lines()
        self.summary.notes += reading.notes.lines()
        if reading.shared_ids:
            more = f", and likewise {reading.shared_ids - 1:,} more" * (reading.shared_ids > 1)
            self.summary.notes.append(reading.first_shared_id + more)

        # After a read error we cannot tell which documents have left the file, so none is removed.
        is_whole = not reading.skipped.count and file.status is not None
        gone = self._ledger.take_file(file.path) if is_whole else []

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
            if is_whole and is_settled and file.status and not reading.repeats.count:
                known.stamp = self._stamp(file.status)

        yield Step(apply=finish, work=reading.advance(file.status.st_size if file.status else 0))

    def _compare(self, record: Record, format_: str, reading: "_Reading") -> Step:
        path = reading.file.path
        where = ", ".join(filter(None, (reading.file.label, record.part and f"sheet {record.part}", record.where)))
        _refuse_past_limits(record, where)
        if record.note:
            reading.notes.add(record.note)
        if not record.where and not record.text:
            reading.notes.add(f"{where} has no text, so only its name is indexed; a scan needs OCR first")
        id_ = self._identify(record, reading, where)
        if id_ is None:
            return Step()
        self._claims[id_] = reading.places.setdefault(record.part, (path, record.part))
        reading.count += 1
        content = digest(record.title, record.text, record.columns, format_, *record.page_starts)
        old = self._ledger.take(id_) if id_ in self._ledger.entries else None
        if old and (old.path, old.digest) == (path, content):
            reading.kept += 1
            self.summary.unchanged += 1
            return Step()
        self.summary.updated += old is not None
        self.summary.added += old is None
        card = Card(id_, content, path, format_, reading.date, record.columns, record.page_starts)
        return Step(to_fields(card, record.title, record.text), old.delete if old else None)

    def _identify(self, record: Record, reading: "_Reading", where: str) -> str | None:
        """Returns the record's document id, or None if it repeats an id of its own table and must be skipped."""
        path = reading.file.path
        prefix = f"{path}#{record.part}" if record.part else path
        if not record.id:
            # By content, not by line, so that a row keeps its id when others are put above it.
            is_one_of_many = record.where or not reading.file.status
            id_ = base = f"{prefix}#{digest(record.title, record.text)[:12]}" if is_one_of_many else prefix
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
            note = f"{where}: repeated id {record.id!r}, which {holder} has too; indexed as {qualified}"
            reading.first_shared_id = reading.first_shared_id or note
            reading.shared_ids += 1
            return qualified
        reading.repeats.add(f"{where}: repeated id {record.id!r}; only its first row is indexed, so give each its own")
        return None

    def _is_free(self, id_: str, path: str) -> bool:
        entry = self._ledger.entries.get(id_)
        return id_ not in self._claims and (entry is None or entry.path in (path, "") or entry.path in self._unsettled)

    def _forget(self, path: str) -> None:
        for entry in self._ledger.take_file(path):
            entry.delete()
            self.summary.removed += 1
        del self._ledger.files[path]
        self._dates.pop(path, None)
        self.files_changed = True


class _Messages:
    """Collects the warnings about one file. `lines` returns the first few, then a line that counts the rest."""

    def __init__(self, name: str) -> None:
        self.count = 0
        self._name = name
        self._first: list[str] = []

    def add(self, message: str, always: bool = False) -> None:
        self.count += 1
        if always or self.count <= MAX_MESSAGES_A_FILE:
            self._first.append(message)

    def lines(self) -> list[str]:
        more = self.count - len(self._first)
        return self._first + [f"{self._name}: {more:,} more like these"] * bool(more)


class _Reading:
    """The counts, warnings and progress of the file that is being read."""

    def __init__(self, file: SourceFile) -> None:
        self.file = file
        self.date = _local_time(file.status.st_mtime if file.status else time.time())
        self.skipped, self.repeats, self.notes = (_Messages(file.label) for _ in range(3))
        self.count = self.kept = self.shared_ids = self._position = 0
        self.first_shared_id = ""
        self.copies: Counter[str] = Counter()
        self.places: dict[str, tuple[str, str]] = {}

    def advance(self, position: int) -> int:
        step = max(position - self._position, 0)
        self._position += step
        return step


def _is_settled(status: os.stat_result) -> bool:
    """Whether any further edit would change the file's time stamp, which some file systems round to two seconds."""
    tick = 0.1 if status.st_mtime_ns % 10**9 else 2
    return abs(time.time() - status.st_mtime) > tick


def _local_time(seconds: float) -> str:
    try:
        return datetime.datetime.fromtimestamp(seconds).isoformat(timespec="seconds")
    except (OverflowError, OSError, ValueError):  # Copying between systems leaves some files with an impossible time.
        return ""


def _is_gone(path: str) -> bool:
    try:
        Path(path).lstat()
    except OSError as error:
        # A name that is not UTF-8 is spelled with escapes, and cannot be looked up.
        return isinstance(error, FileNotFoundError | NotADirectoryError) and "\\x" not in Path(path).as_posix()
    return False


def _refuse_past_limits(record: Record, where: str) -> None:
    refuse_long_text(len(record.title) + len(record.text), where)
    if len(record.id) > MAX_ID_CHARACTERS:
        raise InputError(f"{where}: the id is over the limit of {MAX_ID_CHARACTERS:,} characters; shorten it")
    if len(record.columns) > MAX_COLUMNS:
        raise InputError(f"{where} is over the limit of {MAX_COLUMNS:,} columns; remove some")
