"""Chooses the phrases that make a model obey corrections, and fits their weights.

A perceptron step would move weights that all of the language shares, and without the corpus nothing could push them
back. So the model's weights stay fixed, and each mistake gets a feature of its own: the shortest phrase around it that
no correction cuts differently. Text that lacks the phrase is analysed exactly as before.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from morph_analyzer.generators.phrases import MAX_WEIGHT, Phrases
from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.models.model import Model
from morph_analyzer.text.scripts import is_hiragana
from morph_analyzer.training.corrections.passages import Passage, Passages
from morph_analyzer.training.partial import CUT, JOIN, UNMARKED
from morph_analyzer.worker import Worker

# The weights to try, in log odds. A phrase gets half as much again as it needs, for contexts that are harder.
_WEIGHTS = (4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, MAX_WEIGHT)
# The cuts at a phrase's ends weigh little, since in another text it may be a part of a longer word.
_MOST_AT_ENDS = 8
# A mark is learnt when the best path obeys it, and it has at least this probability.
_SURE = 0.95
# A phrase should also hold between these, which stand for the sentences that the user did not write.
_FRAMES = (
    ("", ""),
    ("", "の"),
    ("", "が"),
    ("これは", "です"),
    ("その", "を見た"),
    ("新しい", "について"),
    ("今日", "と"),
)
# So few hiragana are mostly grammar, whose cuts depend on the words around them: で|は or では. They get only the
# weight that their own sentence needs, and fewer still are never a phrase.
_LONGEST_GRAMMAR = 3
_SHORTEST_COMPOUND = 3


class PhraseLearner:
    def __init__(self, model: Model, passages: Passages) -> None:
        self._model, self._passages = model, passages
        self._weights: dict[str, list[int]] = {}
        # Phrases that two corrections cut differently, so that the words around them decide: the sources, and the text.
        self.disputes: dict[tuple[int, int], str] = {}

    def learn(self) -> Phrases | None:
        """Mends the mistakes, then what the model is unsure of, and then lengthens phrases until no mistake is left."""
        self._pass(0, lengthen=False)
        self._pass(_SURE, lengthen=False)
        self._secure_compounds()
        while self._pass(0, lengthen=True):
            pass
        return Phrases(self._weights) if self._weights else None

    def _pass(self, least_probability: float, lengthen: bool) -> bool:
        """Goes through all the corrections once. Returns whether it added a phrase."""
        worker, count = self._worker(self._weights), len(self._weights)
        for source, passage in zip(self._passages.sources, self._passages.all, strict=True):
            if places := _broken(worker, passage, least_probability):
                self._mend(source, passage, places, _cuts(worker, passage), lengthen)
        return len(self._weights) > count

    def _secure_compounds(self) -> None:
        """Adds the compounds that the model cuts rightly in their own sentence, but wrongly in one of the frames."""
        worker = self._worker(self._weights)
        for source, passage in zip(self._passages.sources, self._passages.all, strict=True):
            for start, end in _compounds(passage.text, sorted(_cuts(worker, passage))):
                phrase = passage.part(start, end)
                inside = Passage(phrase.text, (UNMARKED, *phrase.marks[1:-1], UNMARKED))
                if any(_broken(worker, _framed(inside, f" {left}", f"{right} "), 0) for left, right in _FRAMES):
                    self._add(source, phrase, passage, start)

    def _mend(self, source: int, passage: Passage, places: set[int], found: set[int], lengthen: bool) -> None:
        """Adds phrases for the `places` whose marks are broken. `found` are the cuts that the model makes now."""
        words = _best_path(self._worker({passage.text: _weighted(passage, MAX_WEIGHT)}), passage)
        cuts = [1, *words["end"].tolist()]
        grammar = [bool(roles_of(self._model.tags[tag]) & Role.GRAMMAR) for tag in words["tag"].tolist()]
        agreed = [number for number, cut in enumerate(cuts) if cut in found and cut not in places]
        for first, last in pairwise(agreed):
            if places.isdisjoint(range(cuts[first], cuts[last])):
                continue
            # A new or long word should also be known away from the neighbours that it has here.
            for number in range(first, last):
                word = passage.part(cuts[number], cuts[number + 1])
                is_long = len(word.text) > _LONGEST_GRAMMAR and not grammar[number]
                if (is_long or words["entry"][number] == UNKNOWN_ENTRY) and UNMARKED not in word.marks:
                    self._add(source, word, passage, cuts[number], is_word=True)
            for start, end in _widenings(first, last, cuts, grammar):
                phrase = passage.part(start, end)
                if (phrase.text in self._weights and not lengthen) or self._add(source, phrase, passage, start):
                    break

    def _add(self, source: int, phrase: Passage, passage: Passage, start: int, is_word: bool = False) -> bool:
        """Adds the phrase if it is new and tells its place from all that are cut otherwise. Returns whether it did."""
        text = phrase.text
        is_grammar = is_hiragana(text) and len(text) <= _LONGEST_GRAMMAR and not is_word
        if text in self._weights or len(text) < (_LONGEST_GRAMMAR if is_hiragana(text) else 2):
            return False
        for other, _ in self._passages.against(phrase):
            self.disputes.setdefault((min(source, other), max(source, other)), text.strip())
            return False
        before, after = passage.text[:start], passage.text[start + len(text) :]
        frames = [] if is_grammar or " " in text else [(f" {left}", f"{right} ") for left, right in _FRAMES]
        weight = self._fit(phrase, frames if is_word else [(before, after), *frames], passage)
        self._weights[text] = _weighted(phrase, weight if is_grammar else min(weight * 3 // 2, MAX_WEIGHT))
        return True

    def _fit(self, phrase: Passage, frames: list[tuple[str, str]], passage: Passage) -> int:
        """Returns the least weight that makes the phrase hold in each of the frames where any weight can."""
        others = {text: weights for text, weights in self._weights.items() if text in passage.text}
        pending = [_framed(phrase, left, right) for left, right in frames]
        enough = _WEIGHTS[0]
        for weight in _WEIGHTS:
            worker = self._worker({**others, phrase.text: _weighted(phrase, weight)})
            failing = [framed for framed in pending if _broken(worker, framed, _SURE)]
            if len(failing) < len(pending):
                enough = weight
            if not (pending := failing):
                break
        return enough

    def _worker(self, weights: dict[str, list[int]]) -> Worker:
        return Worker(replace(self._model, phrases=Phrases(weights) if weights else None))


def _widenings(first: int, last: int, cuts: list[int], grammar: list[bool]) -> Iterator[tuple[int, int]]:
    """Yields ever longer spans around the words from `first` up to `last`; at first without their outer particles."""
    if content := [number for number in range(first, last) if not grammar[number]]:
        yield cuts[content[0]], cuts[content[-1] + 1]
    ends = [0, *cuts, cuts[-1] + 1]  # The spaces around the chunk count as words.
    for step in range(2 * len(ends)):
        yield ends[max(first + 1 - step // 2, 0)], ends[min(last + 1 + (step + 1) // 2, len(ends) - 1)]


def _compounds(text: str, cuts: list[int]) -> Iterator[tuple[int, int]]:
    """Yields the span of each run of words that have no hiragana and no punctuation."""

    def is_part(span: tuple[int, int]) -> bool:
        return all(letter.isalnum() and not is_hiragana(letter) for letter in text[slice(*span)].replace("ー", ""))

    for is_compound, run in groupby(pairwise(cuts), is_part):
        spans = list(run)
        if is_compound and spans[-1][1] - spans[0][0] >= _SHORTEST_COMPOUND:
            yield spans[0][0], spans[-1][1]


def _framed(phrase: Passage, left: str, right: str) -> Passage:
    return Passage(left + phrase.text + right, (UNMARKED,) * len(left) + phrase.marks + (UNMARKED,) * len(right))


def _weighted(phrase: Passage, weight: int) -> list[int]:
    weights = [{CUT: weight, JOIN: -weight, UNMARKED: 0}[mark] for mark in phrase.marks]
    return [min(weights[0] // 2, _MOST_AT_ENDS), *weights[1:-1], min(weights[-1] // 2, _MOST_AT_ENDS)]


def _best_path(worker: Worker, passage: Passage) -> np.ndarray:
    return _words(worker, passage, math.inf)


def _words(worker: Worker, passage: Passage, theta: float) -> np.ndarray:
    words = worker.weighted_words(passage.text, theta)[1]
    words["start"], words["end"] = words["source_start"], words["source_end"]
    return words


def _cuts(worker: Worker, passage: Passage) -> set[int]:
    return {1, *_best_path(worker, passage)["end"].tolist()}


def _broken(worker: Worker, passage: Passage, least_probability: float) -> set[int]:
    """Returns the places whose marks the best path disobeys, or that have less than this probability."""
    cuts, words = _cuts(worker, passage), _words(worker, passage, 1)
    chances = np.bincount(words["start"], words["probability"], len(passage.marks))
    return {
        at
        for at, mark in enumerate(passage.marks[: len(passage.text) - 1])
        if mark != UNMARKED and ((at in cuts) != (mark == CUT) or abs(chances[at] - (mark == JOIN)) < least_probability)
    }
