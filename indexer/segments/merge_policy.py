"""Which segments to merge. Only neighbours are, so that documents keep their order and equal scores their ranks."""

from collections.abc import Sequence

# Whoosh's columns hold at most 4 GB, and a merge keeps all the terms in memory.
MAX_MERGED_BYTES = 2 << 30
_FACTOR = 12
_SMALL_BYTES = 1 << 20


def next_routine_merge(sizes: Sequence[int], live_shares: Sequence[float]) -> slice | None:
    """A run of segments none of which dominates it, or else one that is mostly deleted.

    A document's segment at least triples at each merge, so it is rewritten a logarithmic number of times.
    """
    live = [max(size * share, _SMALL_BYTES) for size, share in zip(sizes, live_shares, strict=True)]
    runs: list[slice[int, int, None]] = [slice(start, start + _FACTOR) for start in range(len(live) - _FACTOR + 1)]
    even = [run for run in runs if 3 * max(live[run]) <= sum(live[run]) <= MAX_MERGED_BYTES]
    if even:
        return min(even, key=lambda run: sum(live[run]))
    return next((slice(number, number + 1) for number, share in enumerate(live_shares) if share < 0.5), None)


def next_full_merge(sizes: Sequence[int], live_shares: Sequence[float]) -> slice | None:
    """As many as fit in one segment."""
    for start in range(len(sizes)):
        end, total = start + 1, sizes[start] * live_shares[start]
        while end < len(sizes) and (total := total + sizes[end] * live_shares[end]) <= MAX_MERGED_BYTES:
            end += 1
        if end > start + 1 or live_shares[start] < 1:
            return slice(start, end)
    return None
