"""Which files to read, and how."""

from collections.abc import Sequence
from dataclasses import dataclass

from morph_analyzer.errors import InputError
from morph_analyzer.files.encoding import new_decoder
from morph_analyzer.files.formats import BY_EXTENSION, FORMATS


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

    def __post_init__(self) -> None:
        for name in ("include", "exclude", "text_columns"):
            value = getattr(self, name)
            object.__setattr__(self, name, (value,) if isinstance(value, str) else tuple(value))
        if self.format is not None:
            name = self.format.lower().lstrip(".")
            if BY_EXTENSION.get(name, name) not in FORMATS:
                raise InputError(f"there is no format {self.format!r}; choose from {', '.join(FORMATS)}")
            object.__setattr__(self, "format", BY_EXTENSION.get(name, name))
        if self.encoding is not None:
            new_decoder(self.encoding)
        if self.separator in ("\\t", "tab"):
            object.__setattr__(self, "separator", "\t")
