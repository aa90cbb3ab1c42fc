"""Measures divisions against a corpus. Bunsetsu are compared as spans of the characters that are not white space."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from morph_analyzer.bunsetsu.divider import Divider
from morph_analyzer.training.bunsetsu.examples import Divided


class MethodScores(NamedTuple):
    f1: float
    sentences_right: float  # a percentage


class SetScores(NamedTuple):
    holds_right: float  # the percentage of sentences whose set of answers holds the right one
    mean_size: float


def score_method(divider: Divider, sentences: Sequence[Divided], method: str) -> MethodScores:
    pairs = [(_spans(divider.divide(each.text, method)), _spans(each.bunsetsu)) for each in sentences]
    return MethodScores(
        200 * sum(len(found & gold) for found, gold in pairs) / sum(len(found) + len(gold) for found, gold in pairs),
        100 * sum(found == gold for found, gold in pairs) / len(pairs),
    )


def score_set(divider: Divider, sentences: Sequence[Divided]) -> SetScores:
    sets = [divider.choices(sentence.text) for sentence in sentences]
    held = sum(_holds(choices, sentence.bunsetsu) for choices, sentence in zip(sets, sentences, strict=True))
    return SetScores(100 * held / len(sets), sum(math.prod(map(len, choices)) for choices in sets) / len(sets))


def _holds(choices: list[list[list[str]]], bunsetsu: Sequence[str]) -> bool:
    gold, offset = _spans(bunsetsu), 0
    for ways in choices:
        if not any(_spans(way, offset) <= gold for way in ways):
            return False
        offset += sum(map(len, ways[0]))
    return True


def _spans(bunsetsu: Sequence[str], offset: int = 0) -> set[tuple[int, int]]:
    return set(pairwise(accumulate((len("".join(piece.split())) for piece in bunsetsu), initial=offset)))
