"""What a run of the indexer did."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Summary:
    """`skipped` names each source, file or row that could not be indexed; `notes` are about what was indexed anyway."""

    added: int = 0
    updated: int = 0
    unchanged: int = 0
    removed: int = 0
    total: int = 0
    skipped: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # How many files in the folders were passed over for each extension that we do not read.
    other_types: dict[str, int] = field(default_factory=dict)
    # For each kind of table that was read, a line that says what its columns were taken for.
    choices: list[str] = field(default_factory=list, compare=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The first release pickled no `choices`."""
        vars(self).update({"choices": [], **state})
