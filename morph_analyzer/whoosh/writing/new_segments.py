"""The documents that a writer has been given, on their way into segments that no commit names yet."""

import pickle
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future

from whoosh.fields import Schema

from morph_analyzer.processes import Pool
from morph_analyzer.whoosh.writing.builder import Built, SegmentBuilder
from morph_analyzer.whoosh.writing.documents import Fields, check_without_analysing

# A worker's batch, in bytes of documents. Postings need some ten times that, and a small one keeps every worker busy.
BATCH_BYTES = 2 << 20
_POSTING_BYTES_A_BYTE = 10


class NewSegments:
    """Builds them in this process. Each is handed to `save` once it is full, and in order."""

    def __init__(self, schema: Schema, indexname: str, limit_bytes: int, save: Callable[[Built], None]) -> None:
        self._schema, self._indexname, self._limit_bytes, self._save = schema, indexname, limit_bytes, save
        self._builder = SegmentBuilder(schema, indexname)
        self._count_elsewhere = 0

    @property
    def count(self) -> int:
        """How many document numbers have been used."""
        return self._count_elsewhere + len(self._builder)

    def skip(self, count: int) -> None:
        """Leaves numbers for the documents of a segment that the caller adds after a `flush`."""
        self._count_elsewhere += count

    def add(self, fields: Fields) -> None:
        self._builder.add(fields)

    def make_room(self) -> None:
        if self._builder.nbytes >= self._limit_bytes:
            self.flush()

    def flush(self) -> None:
        if len(self._builder):
            self._save(self._builder.built())
            self._count_elsewhere, self._builder = self.count, SegmentBuilder(self._schema, self._indexname)

    def close(self) -> None:
        self._builder = SegmentBuilder(self._schema, self._indexname)


class ParallelNewSegments(NewSegments):
    """Builds them in other processes. A batch that fails stays first in line, so nothing after it can be committed."""

    def __init__(
        self, schema: Schema, indexname: str, limit_bytes: int, save: Callable[[Built], None], processes: int
    ) -> None:
        super().__init__(schema, indexname, min(BATCH_BYTES, limit_bytes // _POSTING_BYTES_A_BYTE), save)
        self._pool, self._most_running = Pool(processes), 2 * processes
        self._running: deque[Future[Built]] = deque()
        self._batch: list[bytes] = []
        self._batch_bytes = 0

    def add(self, fields: Fields) -> None:
        check_without_analysing(self._schema, fields)
        # Pickled now, since the caller may change a list or a dict before the batch is sent.
        self._batch.append(pickle.dumps(fields))
        self._batch_bytes += len(self._batch[-1])
        self._count_elsewhere += 1

    def make_room(self) -> None:
        if self._batch_bytes >= self._limit_bytes:
            self._submit()
        while self._running and (len(self._running) > self._most_running or self._running[0].done()):
            self._save_oldest()

    def flush(self) -> None:
        # This process would only wait, so it builds the last batch itself. A small commit starts no other.
        last = _build(self._schema, self._indexname, self._batch) if self._batch else None
        while self._running:
            self._save_oldest()
        if last:
            self._save(last)
        self._batch, self._batch_bytes = [], 0

    def close(self) -> None:
        self._pool.close()

    def _submit(self) -> None:
        if self._batch:
            self._running.append(self._pool.submit(_build, self._schema, self._indexname, self._batch))
            self._batch, self._batch_bytes = [], 0

    def _save_oldest(self) -> None:
        self._save(self._pool.result(self._running[0]))
        self._running.popleft()


def _build(schema: Schema, indexname: str, documents: list[bytes]) -> Built:
    builder = SegmentBuilder(schema, indexname)
    for document in documents:
        builder.add(pickle.loads(document))
    return builder.built()
