"""Lays a corpus's words over the model's own best path, which is what the choosers see when they run."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from morph_analyzer.context.choosing import PathWord
from morph_analyzer.engine import Engine

Span = tuple[int, int]


class Place(NamedTuple):
    """A word of the best path, among the words that are its context."""

    words: list[PathWord]
    at: int
    span: Span


def best_path(engine: Engine, text: str) -> list[Place]:
    with engine.worker() as worker:
        spans = ((word.start, word.end) for word in worker.tokenize(text, engine.morphemes))
        stretches = engine.morphemes.stretches(worker)
    return [Place(words, at, next(spans)) for words in stretches for at in range(len(words))]


def spans_of(text: str, words: Sequence[str]) -> Iterator[Span]:
    """Yields the offsets of words that cover the text but for its white space, which a word may also hold."""
    offsets = [offset for offset, character in enumerate(text) if not character.isspace()]
    count = 0
    for word in words:
        first, count = count, count + len("".join(word.split()))
        yield (offsets[first], offsets[count - 1] + 1) if first < count <= len(offsets) else (0, 0)
