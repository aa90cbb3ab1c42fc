"""Tells a file's format from its name or from its first line."""

import re
from collections.abc import Iterable

_EXTENSIONS = {
    "text": ("txt", "text"),
    "markdown": ("md", "markdown"),
    "html": ("html", "htm", "xhtml", "shtml"),
    "csv": ("csv",),
    "tsv": ("tsv", "tab"),
    "json": ("json",),
    "jsonl": ("jsonl", "ndjson"),
    "pdf": ("pdf",),
    "word": ("docx", "docm"),
    "excel": ("xlsx", "xlsm", "xls"),
    "powerpoint": ("pptx", "pptm", "ppsx"),
    "opendocument": ("odt", "ods", "odp", "odg"),
    "mail": ("eml",),
    "mbox": ("mbox",),
    "zip": ("zip",),
}
FORMATS = tuple(_EXTENSIONS)
CONTAINER_FORMATS = ("mail", "mbox", "zip")
TABLE_FORMATS = ("csv", "tsv", "json", "jsonl")
BY_EXTENSION = {extension: name for name, extensions in _EXTENSIONS.items() for extension in extensions}
_WHOLE_OBJECT = re.compile(r'\{\s*".*\}$')
_START_OF_JSON = re.compile(r'\{\s*("|$)|\[\s*(\{|$)')


def split_name(name: str) -> tuple[str, str]:
    """Returns a file name's stem and lower-case extension, ignoring compression: a.CSV.gz gives ("a", "csv")."""
    if name.lower().endswith((".gz", ".xz")):
        name = name[:-3]
    stem, _, extension = name.rpartition(".")
    return (stem, extension.lower()) if stem else (name, "")


def format_of(name: str) -> str | None:
    """Returns the format that a file name's extension stands for, or None."""
    return BY_EXTENSION.get(split_name(name)[1])


def sniff_format(lines: Iterable[str]) -> str:
    """Returns "jsonl", "json" or "text", judging by the first line that is not blank."""
    first = next(filter(None, map(str.strip, lines)), "")
    if _WHOLE_OBJECT.match(first):
        return "jsonl"
    return "json" if _START_OF_JSON.match(first) else "text"
