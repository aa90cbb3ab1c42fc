"""A peer's terms as Whoosh tokens."""

from collections.abc import Callable, Iterator
from typing import Any

from whoosh.analysis import Token, Tokenizer


class PeerTokenizer(Tokenizer):
    """A Whoosh tokenizer over a peer's terms. It has no offsets, so phrases work but highlighting does not."""

    def __init__(self, words: Callable[[str], list[str]]) -> None:
        self.words = words

    def __call__(self, value: str, positions: bool = False, start_pos: int = 0, **settings: Any) -> Iterator[Token]:
        token = Token(positions, startchar=0, endchar=len(value), **settings)
        for token.pos, token.text in enumerate(self.words(value), start_pos):
            token.boost, token.stopped = 1.0, False
            yield token
