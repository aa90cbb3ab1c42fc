"""Opens a segment of Whoosh's own codec without trusting its pickles, and so that threads may share it.

Whoosh unpickles a segment's directory, its table of terms, each block of postings and each document's stored fields.
The classes here override each of those reads. Whoosh has no public way to do so.
"""

import zlib
from collections.abc import Iterator
from typing import Any

from whoosh.codec.base import WrappingSegment
from whoosh.codec.whoosh3 import W3Codec, W3LeafMatcher, W3PerDocReader, W3Segment, W3TermInfo, W3TermsReader
from whoosh.columns import CompressedBytesColumn
from whoosh.fields import Schema
from whoosh.filedb.compound import CompoundStorage
from whoosh.filedb.filestore import Storage
from whoosh.formats import Format
from whoosh.reading import SegmentReader, TermNotFound

from morph_analyzer.whoosh.codec import pickles
from morph_analyzer.whoosh.codec.mapping import Memory, Window, map_file, release

_STORED_CLASSES = {
    *(f"datetime.{name}" for name in ("date", "datetime", "time", "timedelta", "timezone")),
    "decimal.Decimal",
}


def open_guarded(storage: Storage, schema: Schema, segment: W3Segment, generation: int) -> SegmentReader:
    return SegmentReader(storage, schema, _Segment(segment), generation, _Codec())


class _File(Window):
    def read_pickle(self) -> Any:
        return pickles.load(self.file)


class _Files(Storage):
    """The files of a segment, whether it keeps them in one compound file or side by side."""

    def __init__(self, storage: Storage, segment: W3Segment) -> None:
        self._maps: list[Memory] = []
        self._files: dict[str, tuple[_File, int, int]] = {}
        if segment.is_compound():
            whole, _ = self._map(storage, segment.make_filename(segment.COMPOUND_EXT))
            compound = CompoundStorage(whole, use_mmap=False)
            for name in compound.list():
                start, size = compound.range(name)
                self._files[name] = whole, start, size
        else:
            for name in segment.list_files(storage):
                file, size = self._map(storage, name)
                self._files[name] = file, 0, size

    def open_file(self, name: str) -> Window:
        file, start, size = self._files[name]
        return file.subset(start, size)

    def list(self) -> Any:
        return [*self._files]

    def file_exists(self, name: str) -> bool:
        return name in self._files

    def file_length(self, name: str) -> int:
        return self._files[name][2]

    def close(self) -> None:
        for memory in self._maps:
            release(memory)

    def _map(self, storage: Storage, name: str) -> tuple[_File, int]:
        memory = map_file(storage, name)
        self._maps.append(memory)
        return _File(lambda start, size: memory[start : start + size], len(memory)), len(memory)


class _Segment(WrappingSegment):
    def __getattr__(self, name: str) -> Any:
        return getattr(self._child, name)

    def is_compound(self) -> bool:
        return True

    def open_compound_file(self, storage: Storage) -> _Files:
        return _Files(storage, self._child)


class _Codec(W3Codec):
    """It reads from `storage.a`, the segment's guarded files, and never from the folder behind them."""

    def terms_reader(self, storage: Any, segment: W3Segment) -> W3TermsReader:
        files, terms = storage.a, segment.make_filename(self.TERMS_EXT)
        postings = files.open_file(segment.make_filename(self.POSTS_EXT))
        return _TermsReader(self, files.open_file(terms), files.file_length(terms), postings)

    def per_document_reader(self, storage: Any, segment: W3Segment) -> W3PerDocReader:
        return _DocumentReader(storage.a, segment)

    def postings_reader(
        self, dbfile: _File, terminfo: Any, format_: Format, term: Any = None, scorer: Any = None
    ) -> Any:
        if terminfo.is_inlined():
            return super().postings_reader(dbfile, terminfo, format_, term, scorer)
        return _Matcher(dbfile, *terminfo.extent(), format_, term=term, scorer=scorer)


class _TermsReader(W3TermsReader):
    def term_info(self, fieldname: str, tbytes: bytes) -> W3TermInfo:
        record = self._tindex.get(self._keycoder(fieldname, tbytes))
        if record is None:
            raise TermNotFound(f"No term {fieldname}:{tbytes!r}")
        if record[0]:  # The postings follow as a pickle, which must pass before Whoosh may load it.
            pickles.loads(record[W3TermInfo._struct.size :])
        return W3TermInfo.from_bytes(record)

    def items(self) -> Iterator[Any]:
        return ((term, self.term_info(*term)) for term in self.terms())

    def items_from(self, fieldname: str, prefix: bytes) -> Iterator[Any]:
        return ((term, self.term_info(*term)) for term in self.terms_from(fieldname, prefix))


class _Matcher(W3LeafMatcher):
    def _read_data(self) -> None:
        block = self._postfile.get(self._dataoffset, self._nextoffset - self._dataoffset)
        self._data = pickles.loads(zlib.decompress(block) if self._compression else block)


class _DocumentReader(W3PerDocReader):
    def stored_fields(self, docnum: int) -> dict[str, Any]:
        record = self._cached_reader("_stored", CompressedBytesColumn())[docnum]
        return pickles.loads(record, _STORED_CLASSES) if record else {}

    def vector(self, docnum: int, fieldname: str, format_: Format) -> W3LeafMatcher:
        vectors = self._storage.open_file(self._segment.make_filename(W3Codec.VPOSTS_EXT))
        return _Matcher(vectors, *self._vector_extent(docnum, fieldname), format_, byteids=True)
