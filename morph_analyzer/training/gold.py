"""An annotated corpus as the engine sees it: one folded text, its chunks, and the gold words of each chunk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.text.chunks import chunks
from morph_analyzer.text.folding import FoldedText

FOLDS = 10


class Annotated(Protocol):
    """A sentence whose words cover its text, but for white space. It may also have `lemmas` and `readings`."""

    @property
    def text(self) -> str: ...
    @property
    def words(self) -> Sequence[str]: ...
    @property
    def tags(self) -> Sequence[Tag]: ...


@dataclass(frozen=True)
class Gold:
    text: FoldedText
    # For each chunk: its span in the text, and its jackknife fold. Its words are first_word[c] to first_word[c + 1].
    chunk_spans: np.ndarray
    folds: np.ndarray
    first_word: np.ndarray
    # For each word: its span in the text, and its number among the corpus's words.
    word_spans: np.ndarray
    sources: np.ndarray

    def surfaces(self) -> list[str]:
        folded = str(self.text)
        return [folded[start:end] for start, end in self.word_spans.tolist()]

    def word_folds(self) -> np.ndarray:
        return np.repeat(self.folds, np.diff(self.first_word))


def source_spans(sentences: Sequence[Annotated]) -> tuple[str, np.ndarray]:
    """The sentences as the lines of one text, and each word's span in it."""
    return "\n".join(sentence.text for sentence in sentences), np.array(list(_spans(sentences)), np.int32).reshape(
        -1, 2
    )


def _spans(sentences: Sequence[Annotated]) -> Iterator[tuple[int, int]]:
    offset = 0
    for number, sentence in enumerate(sentences, 1):
        if "".join("".join(sentence.words).split()) != "".join(sentence.text.split()):
            raise InputError(
                f"the words of sentence {number} do not spell its text {sentence.text[:40]!r}; correct them"
            )
        if len(sentence.tags) != len(sentence.words) or not all(word.strip() for word in sentence.words):
            raise InputError(f"sentence {number} has a blank word, or not one tag for each word; correct it")
        visible = [offset + at for at, character in enumerate(sentence.text) if not character.isspace()]
        start = 0
        for word in sentence.words:
            end = start + len("".join(word.split()))
            yield visible[start], visible[end - 1] + 1
            start = end
        offset += len(sentence.text) + 1


def align(sentences: Sequence[Annotated]) -> Gold:
    """Maps gold words onto folded text, joining them where the engine cannot cut and splitting them where it must."""
    source, spans = source_spans(sentences)
    text = FoldedText(source)
    chunk_spans = np.array(list(chunks(text)), np.int32).reshape(-1, 2)
    origins = np.asarray(text.origins)[: text.length + 1]
    cuts = np.searchsorted(origins, spans[:, 0])
    cuts = cuts[(np.asarray(text.bonds)[cuts] == 0) & (np.asarray(text.scripts)[cuts] != 0)]
    starts = np.union1d(cuts, chunk_spans[:, 0])
    first_word = np.append(np.searchsorted(starts, chunk_spans[:, 0]), len(starts))
    ends = np.roll(starts, -1)
    ends[first_word[1:] - 1] = chunk_spans[:, 1]
    return Gold(
        text=text,
        chunk_spans=chunk_spans,
        # Folds are contiguous, so that the sentences of one document, which share its rare words, share a fold.
        folds=np.arange(len(chunk_spans)) * FOLDS // max(len(chunk_spans), 1),
        first_word=first_word.astype(np.int32),
        word_spans=np.stack([starts, ends], axis=1).astype(np.int32),
        sources=np.searchsorted(spans[:, 0], origins[starts], side="right") - 1,
    )
