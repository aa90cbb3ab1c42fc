"""How a segment's file holds its columns: a list of their names, and then a section for each array."""

import json
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from indexer.columns import keys
from indexer.columns.column import Column
from indexer.columns.dictionary import CODE_TYPE, Dictionary, Keys, Labels
from morph_analyzer.errors import DamagedIndex
from morph_analyzer.whoosh.codec.segment_file import SegmentFile, SegmentFileWriter

NAMES = "_kept"
_OTHER_TYPES = {"utf8": "u1", "offsets": "<u8", "hashes": "<u8", "forms": "u1"}

Name = TypeVar("Name", bound=tuple[str, str])


def write(out: SegmentFileWriter, names: Mapping[Name, str], column_named: Callable[[Name], Column]) -> None:
    """Asks for one column at a time, so that a merge need not hold them all."""
    out.add(NAMES, json.dumps([[*name, written] for name, written in names.items()]).encode())
    for number, name in enumerate(names):
        column = column_named(name)
        arrays = {"codes": column.codes, "documents": column.documents, **column.dictionary.labels._asdict()}
        for part, values in arrays.items():
            if values is not None:
                out.add(f"{NAMES}/{number}/{part}", values)
        for part, values in column.dictionary.keys._asdict().items():
            out.add(f"{NAMES}/{number}/{keys.VERSION}/{part}", values)


def read_names(file: SegmentFile) -> list[list[str]]:
    """Returns each column's owner, folded name and written name."""
    try:
        return [[str(owner), str(folded), str(name)] for owner, folded, name in json.loads(bytes(file.read(NAMES)))]
    except DamagedIndex:
        raise
    except (ValueError, TypeError, RecursionError):
        raise _damage(file) from None


def read_column(file: SegmentFile, number: int, size: int) -> Column:
    """Returns views of the mapped file. NumPy checks every index into them, so only their lengths are checked here."""
    place = f"{NAMES}/{number}"

    def stored_keys() -> Keys | None:
        versioned = f"{place}/{keys.VERSION}"
        return Keys(*(_array(file, versioned, part) for part in Keys._fields)) if f"{versioned}/forms" in file else None

    labels, codes = Labels(*(_array(file, place, part) for part in Labels._fields)), _array(file, place, "codes")
    documents = _array(file, place, "documents") if f"{place}/documents" in file else None
    if len(labels.offsets) != len(labels.hashes) + 1 or len(codes) != (size if documents is None else len(documents)):
        raise _damage(file)
    return Column(Dictionary(labels, stored_keys), codes, documents)


def _array(file: SegmentFile, place: str, part: str) -> Any:
    content, kind = file.read(f"{place}/{part}"), np.dtype(_OTHER_TYPES.get(part, CODE_TYPE))
    if len(content) % kind.itemsize:
        raise _damage(file)
    return np.frombuffer(content, kind)


def _damage(file: SegmentFile) -> DamagedIndex:
    return DamagedIndex(f"{file.name} is damaged: its columns are malformed; run `whoosh-lattice rebuild`")
