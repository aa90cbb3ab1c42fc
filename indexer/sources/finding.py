"""Expands the user's sources (files, folders, globs and standard input) into the files to read."""

import os
import re
import stat
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from indexer.checks import check_texts
from indexer.sources.options import ReadOptions
from indexer.storage.folder import MARKER, Location
from morph_analyzer.files.formats import format_of

STANDARD_INPUT = "-"
_WILDCARD = re.compile(r"[*?[]")
# Hidden files, and the lock files of open Office documents.
_HIDDEN = (".", "~$")


@dataclass
class SourceFile:
    """A file to read. `path` is its resolved path as the index stores it; `status` is None for a pipe."""

    place: Path
    path: str
    name: str
    format: str | None
    status: os.stat_result | None
    sources: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.path if self.status else "standard input"


@dataclass
class Survey:
    files: list[SourceFile] = field(default_factory=list)
    # Maps each source that exists to the resolved file or folder that it starts from.
    present: dict[str, str] = field(default_factory=dict)
    # Paths that could not be read. Their documents stay, since we cannot tell whether they have vanished.
    unread_files: set[str] = field(default_factory=set)
    unread_folders: set[str] = field(default_factory=set)
    # A drive that is not mounted leaves one of these, so the documents that were below them stay too.
    empty_folders: set[str] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)
    other_types: Counter[str] = field(default_factory=Counter)


def spelled(path: Location) -> str:
    """Returns a path as valid Unicode, with backslash escapes for the bytes that are not UTF-8."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def as_sources(given: Location | Iterable[Location]) -> list[str]:
    sources = given if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]
    return list(
        check_texts("the sources", [os.fspath(each) if isinstance(each, os.PathLike) else each for each in sources])
    )


def source_key(source: str) -> str:
    return source if source == STANDARD_INPUT else spelled(os.path.abspath(_expanded(source)))  # noqa: PTH100


def _expanded(source: str) -> Path:
    """Replaces a leading `~` or `~user` by the home folder, unless it is a file's own name, as in `~memo.txt`."""
    path = Path(source)
    is_own_name = source.startswith("~") and path.parts[0] != "~" and os.path.lexists(path.parts[0])
    # Path.expanduser raises an error if there is no such user.
    return path if is_own_name else Path(os.path.expanduser(path))  # noqa: PTH111


def is_within(path: str, place: str) -> bool:
    return path == place or path.startswith(place.rstrip(os.sep) + os.sep)


def survey(sources: Iterable[str], options: ReadOptions) -> Survey:
    """Lists the files of the sources, and what could not be read. Skips our own indexes inside a source."""
    surveyor = _Surveyor(options)
    for source in dict.fromkeys(sources):
        surveyor.add_source(source)
    return surveyor.survey


class _Surveyor:
    def __init__(self, options: ReadOptions) -> None:
        self.survey = Survey()
        self._options = options
        self._by_identity: dict[object, SourceFile] = {}

    def add_source(self, source: str) -> None:
        key, given = source_key(source), _expanded(source)
        try:
            if source == STANDARD_INPUT or given.is_fifo() or given.is_char_device():
                self.survey.files.append(SourceFile(given, STANDARD_INPUT, source, self._options.format, None, [key]))
                return
            base, pattern = _split_glob(given)
            place = Path(os.path.realpath(base))
            status = place.stat() if source else None
            # Where a drive is not mounted, its folder is there and empty.
            if status is None or (stat.S_ISDIR(status.st_mode) and not any(place.iterdir())):
                self._miss(place, f"{source} is an empty folder; if it is a drive, mount it")
            elif not stat.S_ISDIR(status.st_mode):
                self.survey.present[key] = spelled(place)
                if self._is_wanted(given.as_posix()):
                    self._add_file(place, given.name, status, key)
            elif self._walk(place, pattern, key) or not pattern:
                self.survey.present[key] = spelled(place)
            else:
                self.survey.problems.append(f"no file matches {source}; check the pattern")
        except OSError as error:
            place = Path(os.path.realpath(_split_glob(given)[0]))
            self._miss(place, f"cannot read {source}: {error.strerror}; check the path and its permissions")

    def _miss(self, place: Path, problem: str) -> None:
        self.survey.unread_files.add(spelled(place))
        self.survey.unread_folders.add(spelled(place))
        self.survey.problems.append(problem)

    def _walk(self, base: Path, pattern: tuple[str, ...], key: str) -> bool:
        """Adds the files under `base` that match the glob, and returns whether any did. See `_advance` for `steps`."""
        has_matched = False
        visited = set()
        pending = [(base, "", _closure(pattern, {0}))]
        while pending:
            place, relative, steps = pending.pop()
            name = relative.rpartition("/")[2]
            try:
                if place.is_symlink() or (os.name == "nt" and place.is_dir()):  # A junction is no symlink.
                    place = Path(os.path.realpath(place))
                status = place.stat()
                if stat.S_ISDIR(status.st_mode) and (place, steps) not in visited and not (place / MARKER).exists():
                    visited.add((place, steps))
                    children = sorted(place.iterdir(), key=str, reverse=True)
                    if not children:
                        self.survey.empty_folders.add(spelled(place))
                    for child in children:
                        below, onward = f"{relative}/{child.name}", _advance(pattern, steps, child.name)
                        if onward and not _matches_any(below, self._options.exclude):
                            pending.append((child, below, onward))
                elif stat.S_ISREG(status.st_mode) and len(pattern) in steps:
                    has_matched = True
                    if not self._is_wanted(relative):
                        continue
                    if format_of(name) or self._options.format:
                        self._add_file(place, name, status, key)
                    else:
                        self.survey.other_types[Path(spelled(name)).suffix.lower()] += 1
            except FileNotFoundError:  # A link to nothing; if that was a folder, its drive may come back.
                self.survey.unread_folders.add(spelled(place))
            except OSError as error:
                self._miss(place, f"cannot read {spelled(place)}: {error.strerror}; check it, or exclude it")
        return has_matched

    def _is_wanted(self, relative: str) -> bool:
        include, exclude = self._options.include, self._options.exclude
        return (not include or _matches_any(relative, include)) and not _matches_any(relative, exclude)

    def _add_file(self, place: Path, name: str, status: os.stat_result, key: str) -> None:
        identity = (status.st_dev, status.st_ino) if status.st_nlink > 1 and status.st_ino else place
        if identity not in self._by_identity:
            file = SourceFile(place, spelled(place), name, self._options.format or format_of(name), status)
            self._by_identity[identity] = file
            self.survey.files.append(file)
        self._by_identity[identity].sources.append(key)


def _split_glob(path: Path) -> tuple[Path, tuple[str, ...]]:
    """Splits a path into a literal folder and the glob's parts below it. An existing name such as [1] is literal."""
    for count, part in enumerate(path.parts):
        if _WILDCARD.search(part) and not os.path.lexists(Path(*path.parts[: count + 1])):
            return Path(*path.parts[:count]), path.parts[count:]
    return path, ()


def _advance(pattern: tuple[str, ...], steps: frozenset[int], name: str) -> frozenset[int]:
    """Runs the glob as an automaton: from the positions `steps` in the pattern, returns those reached after `name`."""
    onward = set()
    is_hidden = name.startswith(_HIDDEN)
    for step in steps:
        if step == len(pattern) or pattern[step] == "**":
            if not is_hidden:
                onward.add(step)
        elif fnmatchcase(_fold(name), _fold(pattern[step])) and (not is_hidden or pattern[step].startswith(_HIDDEN)):
            onward.add(step + 1)
    return _closure(pattern, onward)


def _closure(pattern: tuple[str, ...], steps: set[int]) -> frozenset[int]:
    """Adds the positions that follow each `**` reached, since `**` may match no folder at all."""
    for step, part in enumerate(pattern):
        if part == "**" and step in steps:
            steps.add(step + 1)
    return frozenset(steps)


def _matches_any(relative: str, patterns: Iterable[str]) -> bool:
    """Whether any pattern matches consecutive parts of the path, as b/*.txt does in a/b/c.txt."""
    for pattern in patterns:
        parts = tuple(part for part in pattern.replace(os.sep, "/").split("/") if part not in ("", "."))
        steps = {0}
        for name in map(_fold, filter(None, relative.split("/"))):
            reached = _closure(parts, steps | {0})
            steps = {
                step + (parts[step] != "**")
                for step in reached
                if step < len(parts) and fnmatchcase(name, _fold(parts[step]))
            }
            if len(parts) in _closure(parts, steps):
                return True
    return False


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).lower()
