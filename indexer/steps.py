"""Runs the planner's steps: groups documents into batches, has each analysed, and adds these in order."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple

from indexer.base_writer import BaseWriter
from indexer.workers import Workers
from morph_analyzer.errors import InputTypeError

# A callback that takes the work done so far and the total, which is None if it is unknown.
Progress = Callable[[int, int | None], None]

# A batch becomes one segment. Larger ones need more memory, and less merging.
BATCH_CHARACTERS = 1_500_000
LEAST_BATCH_CHARACTERS = 200_000
# What a step costs besides its text, so that a batch of short or unchanged documents is bounded too.
_STEP_CHARACTERS = 50
# The largest share of the time to spend on commits. Each rewrites the table of files, which may be huge.
_COMMIT_SHARE = 0.05


class Step(NamedTuple):
    """One unit of an update: a document to add, a callback to run once it is added, and its share of the progress."""

    fields: dict[str, Any] | None = None
    apply: Callable[[], None] | None = None
    work: int = 0

    @property
    def characters(self) -> int:
        return _STEP_CHARACTERS + (len(self.fields["text"]) + len(self.fields["card"]) if self.fields else 0)


def carry_out(
    steps: Iterable[Step],
    writer: BaseWriter,
    workers: Workers,
    advance: Callable[[int], None],
    commit: Callable[[], None],
) -> None:
    """Indexes the steps' documents and runs their callbacks. Calls `commit` between batches and at the end."""
    next_commit = 0.0
    for batch, built in _build(_batches(steps, workers.count), writer, workers, advance):
        if built is not None:
            writer.adopt(built)
        del built  # Or it would stay in memory while the next is built.
        for step in batch:
            if step.apply:
                step.apply()
        if (started := time.monotonic()) >= next_commit:
            commit()
            next_commit = started + (time.monotonic() - started) / _COMMIT_SHARE
    commit()


def counting(progress: Progress | None, total: int | None) -> Callable[[int], None]:
    if progress is not None and not callable(progress):
        raise InputTypeError(f"progress cannot be {progress!r:.60}; give a function of what is done and the total")
    done = 0

    def advance(work: int) -> None:
        nonlocal done
        done += work
        if progress:
            progress(done, total)

    advance(0)
    return advance


def _batches(steps: Iterable[Step], jobs: int) -> Iterator[tuple[list[Step], bool]]:
    """Yields each batch, and whether it is the only one. Batches come in rounds: one of equal size for each job.

    The last round takes in a small remainder, which would leave jobs idle and make segments that waste space.
    """
    full = jobs * BATCH_CHARACTERS
    round_: list[Step] = []
    beyond: list[Step] = []
    size = 0
    is_first = True
    for step in steps:
        (round_ if size < full else beyond).append(step)
        size += step.characters
        if beyond and size >= 1.3 * full:
            yield from ((batch, False) for batch in _shares(round_, jobs))
            round_, beyond, is_first = beyond, [], False
            size = sum(step.characters for step in round_)
    last = _shares(round_ + beyond, min(jobs, max(size // LEAST_BATCH_CHARACTERS, 1)))
    yield from ((batch, is_first and len(last) == 1) for batch in last)


def _shares(steps: list[Step], count: int) -> list[list[Step]]:
    size = sum(step.characters for step in steps)
    shares: list[list[Step]] = [[] for _ in range(count)]
    before = 0
    for step in steps:
        shares[(before + step.characters // 2) * count // size].append(step)
        before += step.characters
    return [share for share in shares if share]


def _build(
    batches: Iterable[tuple[list[Step], bool]], writer: BaseWriter, workers: Workers, advance: Callable[[int], None]
) -> Iterator[tuple[list[Step], Any]]:
    running: deque[tuple[list[Step], Future[Any] | None]] = deque()

    def oldest() -> tuple[list[Step], Any]:
        batch, future = running.popleft()
        built = workers.result(future) if future else None
        advance(sum(step.work for step in batch))
        return batch, built

    for batch, is_only in batches:
        documents = [step.fields for step in batch if step.fields]
        if documents and not workers.is_worth_using(is_only):
            works = [step.work for step in batch if step.fields]
            advance(sum(step.work for step in batch) - sum(works))
            yield batch, writer.next_builder()(writer.schema, documents, partial(_advance_by, advance, works))
            continue
        running.append((batch, workers.submit(writer.next_builder(), writer.schema, documents) if documents else None))
        while running and (len(running) >= 2 * workers.count or running[0][1] is None or running[0][1].done()):
            yield oldest()
    while running:
        yield oldest()


def _advance_by(advance: Callable[[int], None], works: list[int], number: int) -> None:
    advance(works[number])
