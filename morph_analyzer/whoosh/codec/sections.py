"""The names of a segment file's sections, other than the postings, and the summary that lists them.

Each name starts with an underscore, which Whoosh allows in no field's name.
"""

from typing import Any, NamedTuple

FORMAT = 2
STORED = "_stored"


def lengths(fieldname: str) -> str:
    return f"_lengths/{fieldname}"


def column(fieldname: str) -> str:
    return f"_column/{fieldname}"


def vectors(fieldname: str) -> str:
    return f"_vectors/{fieldname}"


class Contents(NamedTuple):
    """What a segment holds: the `meta` of its file."""

    segment: str
    documents: int
    # For each field with postings, whether they are those of a LatticeField.
    postings: dict[str, bool]
    # For each field with lengths, their sum.
    lengths: dict[str, int]
    stored: list[str]
    columns: list[str]
    vectors: list[str]

    @classmethod
    def from_meta(cls, meta: Any) -> "Contents | None":
        """Returns None if a part is missing or is of the wrong type."""
        types = str, int, dict, dict, list, list, list
        if not isinstance(meta, dict) or tuple(type(meta.get(name)) for name in cls._fields) != types:
            return None
        contents = cls(*(meta[name] for name in cls._fields))
        names = contents.stored + contents.columns + contents.vectors
        is_sound = all(type(name) is str for name in names) and all(type(n) is int for n in contents.lengths.values())
        return contents if is_sound else None
