"""Where documents are analysed: in this process, in others on this machine, or on a Dask cluster.

Workers are sent text and send back a segment's bytes, so they need neither the sources nor the index folder.
For OpenSearch they send their batch straight to the server.
"""

import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import closing, contextmanager
from typing import Any

from whoosh.fields import Schema

from indexer.base_writer import Builder
from morph_analyzer.errors import InputError
from morph_analyzer.extras import require_extra
from morph_analyzer.processes import Pool, check_jobs
from morph_analyzer.whoosh.writing.documents import Fields

CONNECT_SECONDS = 10
CLUSTER_WAIT_SECONDS = 30
_SAFE = "what was committed is safe"


class Workers:
    """Processes on this machine, started when there is work for more than one."""

    def __init__(self, count: int) -> None:
        self.count = count
        # A forked child would share the write lock, and keep it for a moment if we were killed.
        self._pool = Pool(count, "spawn")

    def is_worth_using(self, is_only_batch: bool) -> bool:
        return self.count > 1 and not is_only_batch

    def submit(self, builder: Builder, schema: Schema, documents: Sequence[Fields]) -> "Future[Any]":
        return self._pool.submit(_build, _task(builder, schema, documents))

    def result(self, future: "Future[Any]") -> Any:
        return self._pool.result(future)

    def close(self) -> None:
        self._pool.close()


class Cluster(Workers):
    def __init__(self, address: str) -> None:
        self._address = address
        self._dask = require_extra("distributed", "cluster", "indexing on a cluster")
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TimeoutError) as error:
            cure = "start one with `dask scheduler` and give its address, as in tcp://HOST:8786"
            raise InputError(f"no Dask scheduler answers at {address}; {cure}") from error
        try:
            self._require_workers()
        except InputError:
            self.close()
            raise
        super().__init__(len(self._client.nthreads()))

    def is_worth_using(self, is_only_batch: bool) -> bool:
        return True

    def submit(self, builder: Builder, schema: Schema, documents: Sequence[Fields]) -> "Future[Any]":
        # The text is part of the task, which the scheduler keeps: if a worker dies, another gets it.
        with self._explaining_loss():
            return self._client.submit(_build, _task(builder, schema, documents), pure=False)

    def result(self, future: Any) -> Any:
        with self._explaining_loss():
            while True:
                try:
                    return future.result(timeout=CLUSTER_WAIT_SECONDS)
                except self._dask.TimeoutError:
                    self._require_workers()

    def close(self) -> None:
        self._client.close()

    def _require_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=CLUSTER_WAIT_SECONDS)
        except self._dask.TimeoutError:
            cure = f"start some with `dask worker {self._address}` and run this again"
            raise InputError(f"the cluster has no workers; {cure}") from None

    @contextmanager
    def _explaining_loss(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # Dask has many kinds for a lost scheduler, dead workers and missing packages.
            cause = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
            cure = f"see that it is up and has this release of whoosh-lattice, and run this again; {_SAFE}"
            raise InputError(f"the cluster at {self._address} failed ({cause}); {cure}") from error


def open_workers(jobs: int | None, scheduler: str | None) -> closing[Workers]:
    count = check_jobs(jobs)
    return closing(Cluster(scheduler) if scheduler else Workers(count))


def _task(builder: Builder, schema: Schema, documents: Sequence[Fields]) -> bytes:
    """Pickles a batch for a worker. Given plain objects, Dask would search every document for references to tasks."""
    return pickle.dumps((builder, schema, _model_in_use(schema), documents))


def _build(task: bytes) -> Any:
    builder, schema, fingerprint, documents = pickle.loads(task)
    if _model_in_use(schema) != fingerprint:
        raise InputError("a worker has another model than this machine; install the same release and model on all")
    return builder(schema, documents, lambda number: None)


def _model_in_use(schema: Schema) -> str:
    return schema["text"].language.engine.model.fingerprint
