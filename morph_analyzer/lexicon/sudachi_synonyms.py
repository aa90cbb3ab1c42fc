"""Sudachi's synonym dictionary: a word on each line, with the number of its group and flags.

The format is described in docs/synonyms.md of WorksApplications/SudachiDict.
"""

import csv
import os
import re
from collections.abc import Iterator
from pathlib import Path

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.sudachi_format import unescape
from morph_analyzer.lexicon.user_word import BadEntry, check_word

NAME = "sudachi"
_FILE = "lexicons/sudachi-synonyms.txt.xz"

# A row starts with the number of its group. Two flags follow, which may be empty; if those are damaged, the brackets
# of the domain still tell. A table that went through pandas has 1.0 for 1.
_ROW = re.compile(
    r"""[\s,;]* "?(?P<group>\d{1,18})(?:\.0)?"? \ * (?P<separator>[,\t;])
        (?: (?:\ *(?:"?\d(?:\.0)?"?\ *|""|)(?P=separator)){2} | (?:[^,\t;]*(?P=separator)){6} \ *"?\( )""",
    re.VERBOSE,
)
_EXPANSION, _DOMAIN, _WORD = 2, 7, 8
_ALWAYS, _ONLY_FOUND, _NEVER = "0", "1", "2"


def default_folder() -> Path:
    """Returns the folder in which `corpora get` saves the list, and in which its name finds it."""
    return Path(os.environ.get("WHOOSH_LATTICE_CORPORA") or Path.home() / ".whoosh-lattice")


def downloaded_file() -> Path:
    path = default_folder() / _FILE
    if not path.is_file():
        raise InputError(
            f"Sudachi's synonyms are not at {path}; run `whoosh-lattice corpora get sudachi-synonyms` once"
        )
    return path


class Groups:
    """Gathers words by their group's number, since the blank lines between groups may be left out."""

    def __init__(self) -> None:
        self._groups: dict[int, tuple[list[str], list[str]]] = {}

    def __len__(self) -> int:
        return len(self._groups)

    def add(self, line: str) -> bool:
        """Adds the line's word if the line is in Sudachi's format, and returns whether it is."""
        if not (row := _ROW.match(line)):
            return False
        line, separator = line.lstrip(" \t,;"), row["separator"]
        try:
            cells = next(csv.reader([line], delimiter=separator, strict=True)) if '"' in line else line.split(separator)
        except csv.Error:
            raise BadEntry("a quoted cell does not end properly; close it at the end of the cell") from None
        if not self._groups and len(row["group"]) != 6 and (len(cells) <= _WORD or cells[_DOMAIN].strip().isdigit()):
            return False  # a rule in Solr's format that starts with numbers
        if len(cells) <= _WORD:
            raise BadEntry(
                f"a row of Sudachi's synonyms has its word in the ninth cell, but this has {len(cells)} cells"
            )
        word, expansion = unescape(cells[_WORD].strip()), cells[_EXPANSION].strip().removesuffix(".0") or _ALWAYS
        check_word(word, "synonym")
        if expansion not in (_ALWAYS, _ONLY_FOUND, _NEVER):
            raise BadEntry(f"the flag for expansion, in the third cell, is {expansion[:40]!r}; write 0, 1 or 2")
        triggers, found = self._groups.setdefault(int(row["group"]), ([], []))
        if expansion == _ALWAYS:
            triggers.append(word)
        if expansion != _NEVER:
            found.append(word)
        return True

    def __iter__(self) -> Iterator[tuple[int, list[str], list[str]]]:
        """Yields each useful group's number, the words that expand, and all the words that those find."""
        for number, (triggers, found) in self._groups.items():
            if triggers and len(set(found)) > 1:
                yield number, triggers, found
