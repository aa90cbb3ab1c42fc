"""Learns the character bigrams that nearly always or never hold a word boundary, so that the search can skip them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from morph_analyzer.lexicon.trie import Trie, build_trie
from morph_analyzer.models.model import Model
from morph_analyzer.shift_reduce.search import ONLY_REDUCE, ONLY_SHIFT
from morph_analyzer.worker import Worker

# Thresholds a and b of Okanohara and others (2008), on the share of a pair's occurrences that hold a boundary.
SHIFT_AT_MOST = 0.05
REDUCE_AT_LEAST = 0.999
# A rarer pair is left to the search.
LEAST_COUNT = 10

_BATCH_CHARACTERS = 1_000_000
_CHARACTER_BITS = 21


class BigramCounts(NamedTuple):
    pairs: np.ndarray  # each holds two code points; sorted
    seen: np.ndarray
    cut: np.ndarray


def count_bigrams(model: Model, texts: Iterable[str]) -> BigramCounts:
    """Segments raw text with a model, and counts how often it cuts each pair of folded characters."""
    worker = Worker(model)
    total = BigramCounts(*np.zeros((3, 0), np.int64))
    for batch in _batches(texts):
        folded, words = worker.weighted_words(batch, np.inf)
        characters = np.frombuffer(folded.encode("utf-32-le", "surrogatepass"), "<u4").astype(np.int64)
        starts, ends = (np.bincount(words[name], minlength=len(folded) + 1) for name in ("start", "end"))
        in_word = np.cumsum(starts - ends)[:-1] > 0
        at = np.flatnonzero(in_word[:-1] & in_word[1:])
        found = (characters[at] << _CHARACTER_BITS | characters[at + 1], np.ones_like(at), starts[at + 1])
        pairs, seen, cut = map(np.concatenate, zip(total, found, strict=True))
        distinct, numbers = np.unique(pairs, return_inverse=True)
        total = BigramCounts(distinct, *(np.bincount(numbers, each).astype(np.int64) for each in (seen, cut)))
    return total


def make_filter(counts: BigramCounts, least_count: int = LEAST_COUNT) -> Trie:
    """Returns a trie from character pairs to ONLY_SHIFT or ONLY_REDUCE. A pair that it lacks allows both."""
    shares = counts.cut / counts.seen
    decided = {ONLY_SHIFT: shares <= SHIFT_AT_MOST, ONLY_REDUCE: shares >= REDUCE_AT_LEAST}
    return build_trie(
        {
            chr(pair >> _CHARACTER_BITS) + chr(pair % 2**_CHARACTER_BITS): move
            for move, applies in decided.items()
            for pair in counts.pairs[applies & (counts.seen >= least_count)].tolist()
        }
    )


def _batches(texts: Iterable[str]) -> Iterator[str]:
    batch, size = [], 0
    for text in texts:
        batch.append(text)
        size += len(text) + 1
        if size >= _BATCH_CHARACTERS:
            yield "\n".join(batch)
            batch, size = [], 0
    if batch:
        yield "\n".join(batch)
