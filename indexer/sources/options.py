"""Which files to read, and how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from indexer.checks import check_kind, check_texts
from morph_analyzer.errors import InputError, InputTypeError
from morph_analyzer.files.encoding import new_decoder
from morph_analyzer.files.formats import BY_EXTENSION, FORMATS

MAX_WEIGHT = 100


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Which source files to read, and how. An option that is left unset is detected from each file."""

    include: Sequence[str] = ()
    exclude: Sequence[str] = ()
    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    id_column: str | None = None
    title_column: str | None = None
    text_columns: Sequence[str] = ()
    # How much a match counts in some columns, where 1 is usual. It is kept as pairs, so that the options can be hashed.
    weights: Mapping[str, float] | Sequence[tuple[str, float]] = ()
    unsearched_columns: Sequence[str] = ()
    dropped_columns: Sequence[str] = ()

    needs_text: ClassVar[bool] = False
    # For a command that picks its own cells: each record keeps its row, and columns are sought under other names.
    keeps_rows: ClassVar[bool] = False
    title_names: ClassVar[tuple[str, ...]] = ()
    text_names: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for name in ("include", "exclude", "text_columns", "unsearched_columns", "dropped_columns"):
            object.__setattr__(self, name, check_texts(name, getattr(self, name)))
        for name in ("format", "encoding", "separator", "id_column", "title_column"):
            check_kind(name, getattr(self, name), str)
        object.__setattr__(self, "weights", _checked_weights(self.weights))
        if self.format is not None:
            name = self.format.lower().lstrip(".")
            if BY_EXTENSION.get(name, name) not in FORMATS:
                raise InputError(f"there is no format {self.format!r}; choose from {', '.join(FORMATS)}")
            object.__setattr__(self, "format", BY_EXTENSION.get(name, name))
        if self.encoding is not None:
            new_decoder(self.encoding)
        if self.separator in ("\\t", "tab"):
            object.__setattr__(self, "separator", "\t")


class TextOptions(ReadOptions):
    """For a command that uses only the records' text. A table with no column of text is then an error."""

    needs_text = True


def _checked_weights(given: Mapping[str, float] | Sequence[tuple[str, float]]) -> tuple[tuple[str, float], ...]:
    try:
        weights = dict(given)
    except (TypeError, ValueError):
        raise InputTypeError(f"weights cannot be {given!r:.60}; give a dict, such as {{'著者': 3}}") from None
    for name in check_texts("the names in weights", weights):
        if not isinstance(weights[name], int | float) or not 0 <= weights[name] <= MAX_WEIGHT:
            raise InputError(f"the weight of {name} cannot be {weights[name]!r:.60}; give one from 0 to {MAX_WEIGHT}")
    return tuple(sorted((name, float(weight)) for name, weight in weights.items()))
