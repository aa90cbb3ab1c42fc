"""Weighted words as Whoosh tokens, for a stock TEXT field."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from whoosh.analysis import Token, Tokenizer

from morph_analyzer.checks import check_floor, check_text
from morph_analyzer.engine import Engine, ModelSource, WordSource
from morph_analyzer.search.language.options import Options, read_options
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_punctuation
from morph_analyzer.whoosh.compat.overlapping_tokens import Row, YieldingToken


class LatticeAnalyzer(Tokenizer):
    """Emits every word whose probability reaches `floor`, with that probability as its boost.

    A query gets the best path only, because the stock parser requires every token.
    """

    def __init__(
        self, theta: float = 1.0, floor: float = 0.05, model: ModelSource = "ja", user_dictionary: WordSource = None
    ) -> None:
        self._options = read_options(theta, check_floor(floor), model, user_dictionary)

    def __call__(
        self,
        value: str,
        positions: bool = False,
        chars: bool = False,
        keeporiginal: bool = False,
        removestops: bool = True,
        start_pos: int = 0,
        start_char: int = 0,
        tokenize: bool = True,
        mode: str = "",
        **kwargs: Any,
    ) -> Iterator[Token]:
        value = check_text(value)
        rows = self._rows(value, mode) if tokenize else [(fold(value), 1.0, 0, 0, len(value))]
        # Only Whoosh's highlighter asks for an index's tokens with their offsets and with the stop words.
        is_highlighting = mode == "index" and chars and not removestops
        kind = YieldingToken if is_highlighting else Token
        token = kind(positions, chars, removestops=removestops, mode=mode, **kwargs)
        remaining = token.unmarked(rows) if is_highlighting else rows
        for token.text, token.boost, position, start, end in remaining:
            token.stopped = False
            if keeporiginal:
                token.original = value[start:end]
            if positions:
                token.pos = start_pos + position
            if chars:
                token.startchar, token.endchar = start_char + start, start_char + end
            yield token

    def _rows(self, text: str, mode: str) -> list[Row]:
        options = self._options
        if mode == "query":
            return word_rows(options.engine, text, math.inf, 0, with_punctuation=False)
        return word_rows(options.engine, text, options.theta, options.floor or 0)

    def __getstate__(self) -> dict[str, Any]:
        return self._options.to_state()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._options = Options.from_state(state)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(self._options)

    def __repr__(self) -> str:
        options = self._options
        return f"{type(self).__name__}(theta={options.theta}, floor={options.floor}, model={options.model!r})"


def word_rows(engine: Engine, text: str, theta: float, floor: float, with_punctuation: bool = True) -> list[Row]:
    """Returns a row for each word. Its position is that of the best path's word in which it starts, for phrases."""
    folded, path = engine.weighted_words(text, math.inf)
    counted = np.array([not is_punctuation(folded[start:end]) for start, end in path[["start", "end"]].tolist()], bool)
    if theta != math.inf:
        words = engine.weighted_words(text, theta, floor)[1]
    else:
        words = path if with_punctuation or not counted.any() else path[counted]
    positions = np.searchsorted(path["end"][counted], words["start"], side="right")
    return [
        (folded[start:end], probability, position, source_start, source_end)
        for (probability, start, end, source_start, source_end, _, _), position in zip(
            words.tolist(), positions.tolist(), strict=True
        )
    ]
