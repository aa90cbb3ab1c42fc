"""A peer's terms as Whoosh tokens."""

from collections.abc import Callable, Iterator
from typing import Any

from whoosh.analysis import Token, Tokenizer


class PeerTokenizer(Tokenizer):
    """Positions rise by one, so phrases work. Each token claims the whole text, so highlighting does not."""

    def __init__(self, words: Callable[[str], list[str]]) -> None:
        self.words = words

    def __call__(self, value: str, positions: bool = False, start_pos: int = 0, **settings: Any) -> Iterator[Token]:
        token = Token(positions, startchar=0, endchar=len(value), **settings)
        for token.pos, token.text in enumerate(self.words(value), start_pos):
            token.boost, token.stopped = 1.0, False
            yield token
