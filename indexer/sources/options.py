"""Which files to read, and how."""

from collections.abc import Sequence
from dataclasses import dataclass

from morph_analyzer.errors import InputError
from morph_analyzer.files.encoding import new_decoder

_EXTENSIONS = {
    "text": ("txt", "text"),
    "markdown": ("md", "markdown"),
    "html": ("html", "htm", "xhtml", "shtml"),
    "csv": ("csv",),
    "tsv": ("tsv", "tab"),
    "json": ("json",),
    "jsonl": ("jsonl", "ndjson"),
    "pdf": ("pdf",),
    "word": ("docx",),
    "excel": ("xlsx", "xlsm"),
}
FORMATS = tuple(_EXTENSIONS)
TABLE_FORMATS = ("csv", "tsv", "json", "jsonl")
_BY_EXTENSION = {extension: name for name, extensions in _EXTENSIONS.items() for extension in extensions}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What is left unset is found from each file's name and content."""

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
            if _BY_EXTENSION.get(name, name) not in FORMATS:
                raise InputError(f"there is no format {self.format!r}; choose from {', '.join(FORMATS)}")
            object.__setattr__(self, "format", _BY_EXTENSION.get(name, name))
        if self.encoding is not None:
            new_decoder(self.encoding)
        if self.separator in ("\\t", "tab"):
            object.__setattr__(self, "separator", "\t")


def split_name(name: str) -> tuple[str, str]:
    """A file name's stem and its extension in lower case, both without that of a compression."""
    if name.lower().endswith((".gz", ".xz")):
        name = name[:-3]
    stem, _, extension = name.rpartition(".")
    return (stem, extension.lower()) if stem else (name, "")


def format_of(name: str) -> str | None:
    return _BY_EXTENSION.get(split_name(name)[1])
