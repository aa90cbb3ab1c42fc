"""A writer of format 2 with the interface of Whoosh's own."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import accumulate
from typing import Any

from whoosh.codec.base import Segment
from whoosh.filedb.filestore import ReadOnlyError
from whoosh.index import TOC, FileIndex, LockError, clean_files
from whoosh.reading import EmptyReader, IndexReader, MultiReader, SegmentReader
from whoosh.util.filelock import try_for
from whoosh.writing import IndexingError, IndexWriter

from morph_analyzer.errors import InputError, InputTypeError
from morph_analyzer.processes import check_jobs
from morph_analyzer.whoosh.codec.segment import LatticeSegment
from morph_analyzer.whoosh.codec.values import UnstorableValue
from morph_analyzer.whoosh.compat.private import postings_with_deleted, table_of_contents
from morph_analyzer.whoosh.writing.builder import Built
from morph_analyzer.whoosh.writing.documents import Fields, given_fields
from morph_analyzer.whoosh.writing.durable import UNFINISHED, as_file, storage_file
from morph_analyzer.whoosh.writing.merge_policy import next_routine_merge, segment_bytes
from morph_analyzer.whoosh.writing.merger import Merger
from morph_analyzer.whoosh.writing.new_segments import NewSegments, ParallelNewSegments

# Whoosh's kind of merge policy: it calls `writer.add_reader` for each segment to merge, and returns the others.
MergeType = Callable[["LatticeWriter", list[Segment]], list[Segment]]
Key = tuple[str, bytes]


class LatticeWriter(IndexWriter):
    """Use it in place of `ix.writer()`, on any schema. It is faster, and so are searches of what it writes.

    `procs` processes analyse the documents, each in about `limitmb` MB. `timeout` is how many seconds to wait for
    another writer. With `multisegment`, the new segments are not merged into one at the commit.
    """

    def __init__(
        self,
        ix: FileIndex,
        procs: int | None = 1,
        *,
        limitmb: float = 128,
        timeout: float = 0.0,
        delay: float = 0.1,
        multisegment: bool = False,
        compound: bool = True,
        batchsize: int = 100,
    ) -> None:
        """`compound` and `batchsize` are those of `ix.writer`, and change nothing: a segment is always one file."""
        if not isinstance(ix, FileIndex):
            raise InputTypeError(f"LatticeWriter needs an index, not {type(ix).__name__}; give it `open_dir(folder)`")
        if not isinstance(limitmb, int | float) or not 0 < limitmb < float("inf"):
            raise InputError(f"limitmb cannot be {limitmb!r}; give a number of megabytes above 0")
        if ix.storage.readonly:
            raise ReadOnlyError("the index was opened with readonly=True; open it without that to write")
        processes = check_jobs(procs)
        self.storage, self.indexname = ix.storage, ix.indexname
        self.merge, self.optimize = True, False
        self.mergetype: MergeType | None = None
        self.is_closed = False
        self._multisegment = multisegment
        self._open_groups = 0
        self._added: list[LatticeSegment] = []
        self._files: list[str] = []
        # The new documents that have each value of a unique field, and those that an update has replaced.
        self._holders: dict[Key, list[int]] = defaultdict(list)
        self._replaced: list[int] = []
        self._leaves: list[SegmentReader] = []
        # While a `mergetype` runs: the segments that it has asked to merge.
        self._chosen: list[Segment] | None = None
        lock = ix.lock("WRITELOCK")
        if not try_for(lock.acquire, timeout=timeout, delay=delay):
            raise LockError("the index is locked: another writer is at work; wait for it, or give a timeout")
        with ExitStack() as held:
            held.callback(lock.release)
            contents = table_of_contents(ix)
            self.schema, self.segments, self.generation = contents.schema, contents.segments, contents.generation + 1
            common = self.schema, self.indexname, int(limitmb * 2**20), self._save
            self._new = NewSegments(*common) if processes == 1 else ParallelNewSegments(*common, processes)
            held.callback(self._new.close)
            self._open_leaves = held.enter_context(ExitStack())
            self._held = held.pop_all()

    def __exit__(self, exc_type: Any, *details: Any) -> None:
        if not self.is_closed:
            super().__exit__(exc_type, *details)

    def add_document(self, **fields: Any) -> None:
        """If it raises, nothing of the document is added, and the writer can go on."""
        self._add(fields)

    def update_document(self, **fields: Any) -> None:
        """Adds a document in place of all that share a unique field's value with it, also those of this writer."""
        for key in self._add(fields):
            self._replaced += self._holders[key][:-1]
            del self._holders[key][:-1]
            self._leaves = self._leaves or self._open(self.segments, self._open_leaves)
            for leaf in self._leaves:
                if key in leaf:
                    for number in postings_with_deleted(leaf, *key).all_ids():
                        leaf.segment().delete_document(number)

    def add_reader(self, reader: IndexReader) -> None:
        """Copies the documents of another index, without analysing them again."""
        self._require_open()
        if self._chosen is not None and any(reader.segment() is segment for segment in self.segments):
            self._chosen.append(reader.segment())
        elif reader.doc_count():
            self._new.flush()
            self._added.append(self._merged([leaf for leaf, _ in reader.leaf_readers()]))
            self._new.skip(self._added[-1].doc_count_all())

    def delete_document(self, docnum: int, delete: bool = True) -> None:
        """Takes the number of a committed document. Like Whoosh's, the `delete_by` methods reach only those."""
        self._require_open()
        segment, number = _locate(self.segments, docnum)
        segment.delete_document(number, delete)

    def is_deleted(self, docnum: int) -> bool:
        segment, number = _locate(self.segments, docnum)
        return segment.is_deleted(number)

    def deleted_count(self) -> int:
        return sum(segment.deleted_count() for segment in self.segments)

    def has_deletions(self) -> bool:
        return self.deleted_count() > 0

    def doc_count(self) -> int:
        """Returns how many documents this writer has been given."""
        return self._new.count

    def reader(self, **kwargs: Any) -> IndexReader:
        """Returns a reader of the last commit, less what this writer has deleted."""
        self._require_open()
        with ExitStack() as opened:
            leaves = self._open(self.segments, opened)
            opened.pop_all()
        return MultiReader(leaves, self.generation) if len(leaves) > 1 else (*leaves, EmptyReader(self.schema))[0]

    def add_field(self, fieldname: str, fieldtype: Any, **kwargs: Any) -> None:
        self._require_no_documents()
        super().add_field(fieldname, fieldtype, **kwargs)

    def remove_field(self, fieldname: str, **kwargs: Any) -> None:
        self._require_no_documents()
        super().remove_field(fieldname, **kwargs)

    @contextmanager
    def group(self) -> Iterator[None]:
        """Keeps the documents that are added inside it in one segment, as nested queries need."""
        self.start_group()
        try:
            yield
        finally:
            self.end_group()

    def start_group(self) -> None:
        if not self._open_groups:
            self._new.make_room()
        self._open_groups += 1

    def end_group(self) -> None:
        if not self._open_groups:
            raise IndexingError("end_group was called without start_group")
        self._open_groups -= 1

    def commit(
        self, mergetype: MergeType | None = None, optimize: bool | None = None, merge: bool | None = None
    ) -> None:
        """Makes all the changes durable at once, or none if it raises. Either way the lock is released.

        `optimize` merges everything into one segment, and `merge=False` leaves the old segments alone.
        """
        self._require_open()
        with self._closing():
            segments = self._final_segments(
                mergetype or self.mergetype,
                self.optimize if optimize is None else optimize,
                self.merge if merge is None else merge,
            )
            name, content = as_file(TOC(self.schema, segments, self.generation), self.indexname)
            # From here on a reader may see the commit, so its files stay whatever happens.
            self._files.clear()
            with storage_file(self.storage, name) as file:
                file.write(content)
            self._open_leaves.close()  # Windows deletes no file that is mapped.
            clean_files(self.storage, self.indexname, self.generation, segments)

    def cancel(self) -> None:
        """Forgets the changes. It does nothing after a commit, whether or not that succeeded."""
        if not self.is_closed:
            with self._closing():
                pass

    def _add(self, fields: Fields) -> list[Key]:
        self._require_open()
        if not self._open_groups:
            self._new.make_room()
        keys = [
            (name, field.to_bytes(value)) for name, field, value in given_fields(self.schema, fields) if field.unique
        ]
        self._new.add(fields)
        for key in keys:
            self._holders[key].append(self._new.count - 1)
        return keys

    def _final_segments(self, mergetype: MergeType | None, optimize: bool, merge: bool) -> list[Segment]:
        self._new.flush()
        for number in self._replaced:
            segment, own_number = _locate(self._added, number)
            segment.delete_document(own_number)
        if mergetype:
            self._chosen = []
            kept = mergetype(self, list(self.segments))
            self._new.flush()
            chosen = [segment for segment in self.segments if any(segment is other for other in self._chosen)]
        else:
            kept, chosen = ([], self.segments) if optimize else (self.segments, [])
        if self._multisegment and not optimize:
            newest = self._as_one(chosen) + self._added
        else:
            newest = self._as_one(chosen + self._added)
        segments = [segment for segment in kept + newest if segment.doc_count()]
        if merge and not (mergetype or optimize or self._multisegment):
            # A segment of Whoosh's own writer may store objects that format 2 cannot. It then stays as it is.
            with suppress(UnstorableValue):
                while run := self._next_routine_merge(segments):
                    segments[run] = self._as_one(segments[run])
        return segments

    def _next_routine_merge(self, segments: list[Segment]) -> slice | None:
        sizes = [segment_bytes(self.storage, segment) for segment in segments]
        return next_routine_merge(sizes, [segment.doc_count() / segment.doc_count_all() for segment in segments])

    def _as_one(self, segments: Sequence[Segment]) -> list[Segment]:
        """Returns the segments' documents as one segment with no deletions, or as none if there are none."""
        live = [segment for segment in segments if segment.doc_count()]
        if not live or (len(live) == 1 and any(live[0] is new for new in self._added) and not live[0].has_deletions()):
            return live
        with ExitStack() as opened:
            return [self._merged(self._open(live, opened))]

    def _merged(self, readers: Sequence[IndexReader]) -> LatticeSegment:
        merger = Merger(self.schema, self.indexname, readers)
        self._files.append(merger.segment.filename)
        with storage_file(self.storage, merger.segment.filename) as file:
            merger.write(file)
        return merger.segment

    def _save(self, built: Built) -> None:
        segment, content = built
        self._files.append(segment.filename)
        with storage_file(self.storage, segment.filename) as file:
            file.write(content)
        self._added.append(segment)

    def _open(self, segments: Sequence[Segment], stack: ExitStack) -> list[SegmentReader]:
        return [
            stack.enter_context(closing(SegmentReader(self.storage, self.schema, segment, self.generation)))
            for segment in segments
        ]

    @contextmanager
    def _closing(self) -> Iterator[None]:
        with self._held:
            try:
                yield
            finally:
                self.is_closed = True
                for name in (name + ending for name in self._files for ending in ("", UNFINISHED)):
                    if self.storage.file_exists(name):
                        with suppress(OSError):  # The next commit tries again.
                            self.storage.delete_file(name)

    def _require_open(self) -> None:
        if self.is_closed:
            raise IndexingError("This writer is closed")

    def _require_no_documents(self) -> None:
        self._require_open()
        if self._new.count:
            raise IndexingError("the schema cannot change after a document was added; change it first")


def _locate(segments: Sequence[Segment], number: int) -> tuple[Any, int]:
    """Returns the segment that holds a document, and the document's number within it."""
    bases = [0, *accumulate(segment.doc_count_all() for segment in segments)]
    if not 0 <= number < bases[-1]:
        raise IndexingError(f"No document ID {number!r} in this index")
    place = bisect_right(bases, number) - 1
    return segments[place], number - bases[place]
