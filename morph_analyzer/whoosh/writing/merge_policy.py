"""Chooses segments to merge. Only neighbours merge, so documents keep their order and ties keep their ranks."""

from collections.abc import Callable, Sequence

from whoosh.codec.base import Segment
from whoosh.filedb.filestore import Storage

# Takes each segment's size and the share of its documents that are not deleted. Returns a run to merge, or None.
MergePolicy = Callable[[Sequence[int], Sequence[float]], slice | None]

# Whoosh's columns hold at most 4 GB, and a merge keeps the new table of terms in memory.
MAX_MERGED_BYTES = 2 << 30
_MANY_SEGMENTS = 12
# Each segment repeats the vocabulary, which is half of a batch's size: so large ones are merged when they are few.
_MANY_BYTES = 90 << 20
_SMALL_BYTES = 1 << 20
_GROWTH = 2.5


def segment_bytes(storage: Storage, segment: Segment) -> int:
    names = [segment.make_filename(segment.COMPOUND_EXT)] if segment.is_compound() else segment.list_files(storage)
    return sum(map(storage.file_length, names))


def next_routine_merge(sizes: Sequence[int], live_shares: Sequence[float]) -> slice | None:
    """Returns the longest run of similar-sized segments that is worth merging, or else one that is mostly deleted.

    A document's segment grows by a factor at each merge, so it is rewritten a logarithmic number of times.
    """
    live = [max(size * share, _SMALL_BYTES) for size, share in zip(sizes, live_shares, strict=True)]
    runs = []
    for start in range(len(live)):
        total = largest = 0.0
        for end, size in enumerate(live[start:], start + 1):
            total, largest = total + size, max(largest, size)
            if total > MAX_MERGED_BYTES / 2:
                break
            if total >= _GROWTH * largest and (end - start >= _MANY_SEGMENTS or total >= _MANY_BYTES):
                runs.append(slice(start, end))
    if runs:
        return max(runs, key=lambda run: run.stop - run.start)
    return next((slice(number, number + 1) for number, share in enumerate(live_shares) if share < 0.5), None)


def next_full_merge(sizes: Sequence[int], live_shares: Sequence[float]) -> slice | None:
    """Returns the next run that `optimize` should merge: as many neighbours as fit in one segment. None when done."""
    for start in range(len(sizes)):
        end, total = start + 1, sizes[start] * live_shares[start]
        while end < len(sizes) and (total := total + sizes[end] * live_shares[end]) <= MAX_MERGED_BYTES:
            end += 1
        if end > start + 1 or live_shares[start] < 1:
            return slice(start, end)
    return None
