"""Makes training examples from the model's own analyses, not gold words, so that they include its usual errors."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, Protocol

import numpy as np

from morph_analyzer.bunsetsu.divider import Divider

_STOPS = tuple("。！？!?")


class Divided(Protocol):
    @property
    def text(self) -> str: ...
    @property
    def bunsetsu(self) -> Sequence[str]: ...


class Example(NamedTuple):
    """A text without white space. The arrays have a row for each word; `opens` says whether it starts a bunsetsu."""

    text: str
    words: np.ndarray
    traits: np.ndarray
    opens: np.ndarray


def make_examples(divider: Divider, sentences: Sequence[Divided]) -> list[Example]:
    """Uses the sentences that have gold bunsetsu. If none has, and the model is Japanese, the divider labels them."""
    divided = [(sentence.text, sentence.bunsetsu) for sentence in sentences if sentence.bunsetsu]
    if not divided and divider.is_japanese:
        divided = [(sentence.text, divider.divide(sentence.text)) for sentence in sentences]
    return [example for text, bunsetsu in _in_pairs(divided) for example in _examples(divider, text, bunsetsu)]


def _in_pairs(divided: Iterable[tuple[str, Sequence[str]]]) -> Iterator[tuple[str, Sequence[str]]]:
    """Joins each sentence that ends in a full stop to the next, so that examples show what follows one."""
    sentences = iter(divided)
    for text, bunsetsu in sentences:
        more_text, more = next(sentences, ("", ())) if text.endswith(_STOPS) else ("", ())
        yield text + more_text, (*bunsetsu, *more)


def _examples(divider: Divider, text: str, bunsetsu: Sequence[str]) -> Iterator[Example]:
    cuts = [0, *accumulate(len("".join(piece.split())) for piece in bunsetsu)]
    offset = 0
    for part in text.split():
        words, traits = divider.analyse(part)
        opens = np.isin(words["source_start"] + offset, cuts)
        opens[0] = True
        yield Example(part, words, traits, opens)
        offset += len(part)
