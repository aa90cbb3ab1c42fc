"""The document type that the index stores, its size limits, and the hash of its content."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from morph_analyzer.errors import InputError

Scalar = str | int | float | bool
Value = Scalar | list[Scalar]

MAX_DOCUMENT_CHARACTERS = 5_000_000
MAX_ID_CHARACTERS = 4096
MAX_COLUMNS = 1000


@dataclass(frozen=True)
class Document:
    """`columns` holds the file's `path`, `type` and `date`, and a row's other columns."""

    id: str
    title: str
    text: str
    columns: Mapping[str, Value] = field(default_factory=dict)


def refuse_long_text(length: int, source: str) -> None:
    if length > MAX_DOCUMENT_CHARACTERS:
        raise InputError(f"{source} is over the limit of {MAX_DOCUMENT_CHARACTERS:,} characters a document; split it")


def digest(*content: Any) -> str:
    """Returns a short hash of the content. Never change it: indexes store it in row ids and to detect edits."""
    return hashlib.sha256(json.dumps(content, ensure_ascii=False, sort_keys=True).encode()).hexdigest()[:24]
