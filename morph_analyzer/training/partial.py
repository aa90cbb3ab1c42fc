"""Partial annotation: texts in which only some word boundaries are known (Tsuboi and others, 2008)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from morph_analyzer.text.chunks import chunks
from morph_analyzer.text.folding import FoldedText

# What is known about the place before a character. The values are those of `Chunk.cuts`.
UNMARKED, JOIN, CUT = range(3)
# Values of `FoldedText.bonds`.
_FREE, _SAME_RUN = range(2)


class Partial(NamedTuple):
    """A text with the offsets where a word boundary is known to be (`cuts`), and known not to be (`joins`)."""

    text: str
    cuts: Sequence[int] = ()
    joins: Sequence[int] = ()

    @classmethod
    def of_words(cls, words: Sequence[str]) -> "Partial":
        """Returns the words run together, with every boundary known."""
        text, cuts = "".join(words), list(accumulate(map(len, words), initial=0))
        return cls(text, cuts, [offset for offset in range(len(text)) if offset not in cuts])

    @classmethod
    def concatenate(cls, pieces: Sequence["Partial"]) -> "Partial":
        """Returns the pieces run together, with a cut between each and the next."""
        text, cuts, joins = "", list[int](), list[int]()
        for piece in pieces:
            cuts += [len(text) + offset for offset in (0, *piece.cuts)]
            joins += [len(text) + offset for offset in piece.joins]
            text += piece.text
        return cls(text, sorted(set(cuts)), joins)


@dataclass(frozen=True)
class Marked:
    """Partial annotation as the engine sees it: one folded text, and those of its chunks that have a mark inside."""

    text: FoldedText
    # For each position of the folded text, and for its end: UNMARKED, JOIN or CUT.
    marks: np.ndarray
    # For each chunk: its span in the text, and the number of the `Partial` that it comes from.
    chunk_spans: np.ndarray
    sources: np.ndarray


def mark(partials: Sequence[Partial], inside_runs: bool = False) -> Marked:
    """Maps the marks onto folded text. Those inside a run of letters or digits are kept only with `inside_runs`."""
    text = FoldedText("\n".join(partial.text for partial in partials))
    starts = list(accumulate((len(partial.text) + 1 for partial in partials), initial=0))
    by_offset = np.zeros(starts[-1] + 1, np.uint8)
    by_offset[[start + at for start, each in zip(starts, partials, strict=False) for at in each.joins]] = JOIN
    by_offset[[start + at for start, each in zip(starts, partials, strict=False) for at in each.cuts]] = CUT
    origins = np.asarray(text.origins)[: text.length + 1]
    is_kept = np.isin(np.asarray(text.bonds)[: text.length + 1], (_FREE, _SAME_RUN) if inside_runs else _FREE)
    marks = np.where(is_kept, by_offset[origins], UNMARKED).astype(np.uint8)

    spans = np.array(list(chunks(text)), np.int32).reshape(-1, 2)
    marks[spans.ravel()] = UNMARKED
    marks_so_far = np.cumsum(marks != UNMARKED)
    spans = spans[marks_so_far[spans[:, 1]] > marks_so_far[spans[:, 0]]]
    return Marked(text, marks, spans, np.searchsorted(starts, origins[spans[:, 0]], side="right") - 1)
