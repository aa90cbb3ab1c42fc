"""A segment of format 2, as Whoosh's table of contents lists it. The import path of its class is stored format."""

import secrets
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from whoosh.codec.base import Segment
from whoosh.filedb.filestore import Storage

from morph_analyzer.errors import DamagedIndex, InputError
from morph_analyzer.whoosh.codec.open_segment import OpenSegment
from morph_analyzer.whoosh.codec.reader import LatticeCodec
from morph_analyzer.whoosh.codec.sections import FORMAT


class LatticeSegment(Segment):
    """The name of a segment's one file, how many documents it holds, and which of those have since been deleted."""

    compound = True

    def __init__(self, indexname: str, document_count: int = 0) -> None:
        self.indexname = indexname
        # Whoosh would draw the name from the global generator, which the calling program may have seeded.
        self.segid = secrets.token_hex(8)
        self._document_count = document_count
        self._deleted: set[int] = set()

    @property
    def filename(self) -> str:
        return self.make_filename(self.COMPOUND_EXT)

    def codec(self) -> LatticeCodec:
        return LatticeCodec()

    def open_compound_file(self, storage: Storage) -> OpenSegment:
        return OpenSegment(storage, self)

    def validate(self, storage: Storage) -> None:
        """whoosh-ng calls this, and would read the file as one of its own. Ours is checked as it is opened."""

    def doc_count_all(self) -> int:
        return self._document_count

    def set_doc_count(self, doccount: int) -> None:
        self._document_count = doccount

    def deleted_count(self) -> int:
        return len(self._deleted)

    def deleted_docs(self) -> Iterator[int]:
        return iter(self._deleted)

    def delete_document(self, docnum: int, delete: bool = True) -> None:
        if delete:
            self._deleted.add(int(docnum))
        else:
            self._deleted.discard(docnum)

    def is_deleted(self, docnum: int) -> bool:
        return docnum in self._deleted

    def __getstate__(self) -> tuple[Any, ...]:
        """Whoosh's table of contents has no checksum, so the segment's entry carries its own."""
        deleted = np.array(sorted(self._deleted), "<u4").tobytes()
        entry = self.indexname, self.segid, self._document_count, deleted
        return FORMAT, _checksum(*entry), *entry

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        version, checksum, *entry = state
        if version > FORMAT:
            raise InputError("the index was made by a newer whoosh-lattice; upgrade to open it")
        if checksum != _checksum(*entry):
            raise DamagedIndex("the index is damaged: its table of contents fails its checksum; build it again")
        self.indexname, self.segid, self._document_count, deleted = entry
        self._deleted = set(np.frombuffer(deleted, "<u4").tolist())


def _checksum(indexname: str, segid: str, document_count: int, deleted: bytes) -> int:
    return zlib.crc32(deleted, zlib.crc32(f"{indexname} {segid} {document_count}".encode()))
