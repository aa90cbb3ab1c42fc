"""Finds which of a lexicon's nouns are really compounds, as 子|猫 is and ル|パン is not."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, pairwise

import numpy as np

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.sudachi import Noun
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.models.model import Model
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_kana, is_kanji, sounds_chinese, unvoiced
from morph_analyzer.training.gold import Annotated

_LONGEST_PART = 255

Halves = tuple[str, str]


def find_parts(
    model: Model, nouns: Sequence[Noun], loanwords: Iterable[Sequence[str]], other_standard: Sequence[Annotated]
) -> np.ndarray:
    """Returns the length of each entry's first part, or 0. Where the sources disagree, the later one here wins."""
    parts = np.zeros(len(model.lexicon.table), np.uint8)
    listed = ((noun.parts, roles_of(noun.pos)) for noun in nouns)
    common = chain(_by_reading(model, nouns), loanwords, _split_by_annotators(other_standard))
    for pieces, roles in chain(((pieces, Role.COMMON_NOUN) for pieces in common), listed):
        if len(pieces) > 1 and (length := sum(map(len, pieces[:-1]))) <= _LONGEST_PART:
            for entry, tag in model.lexicon.entries_of("".join(pieces)):
                # The name 大雨 need not split as the common noun does.
                if roles_of(model.tags[tag]) & (Role.NOUN | Role.NAME) == Role.NOUN | (roles & Role.NAME):
                    parts[entry] = length
    return parts


def _by_reading(model: Model, nouns: Iterable[Noun]) -> Iterator[Halves]:
    """Yields the common nouns that are read as one word and then another: 大雨 is オオ and アメ.

    Two kanji in their Chinese readings are roots rather than words, so 会社 is not among them.
    """
    engine = Engine(model)

    @cache
    def readings(surface: str, roles: int) -> set[str]:
        entries = [entry for entry, tag in model.lexicon.entries_of(surface) if _is_plain(engine.roles[tag], roles)]
        return {
            unvoiced(each.reading) for entry in entries for each in engine.homographs(entry, surface) if each.reading
        }

    def usual_reading(surface: str) -> str | None:
        """Only this reading counts: 人気 is seldom ヒトケ."""
        entries = (entry for entry, tag in model.lexicon.entries_of(surface) if _is_plain(engine.roles[tag], Role.NOUN))
        return next((engine.describe(entry, surface).reading for entry in entries), None)

    for noun in nouns:
        surface, reading = noun.surface, noun.reading
        if roles_of(noun.pos) & Role.NAME or is_kana(surface) or reading != usual_reading(surface):
            continue
        for left, right in ((surface[:cut], surface[cut:]) for cut in range(1, len(surface))):
            sounds = ((reading[:cut], reading[cut:]) for cut in range(1, len(reading)))
            if all(len(half) > 1 or is_kanji(half) for half in (left, right)) and any(
                unvoiced(first) in readings(left, Role.NOUN | Role.PREFIX)
                and unvoiced(second) in readings(right, Role.NOUN)
                and not (len(surface) == 2 and sounds_chinese(first) and sounds_chinese(second))
                for first, second in sounds
            ):
                yield left, right


def _is_plain(roles: int, wanted: int) -> bool:
    return bool(roles & wanted) and not roles & (Role.NAME | Role.NUMERAL)


def _split_by_annotators(sentences: Iterable[Annotated]) -> Iterator[Halves]:
    """Yields the pairs of words that a corpus of another standard has more often apart than as one word."""
    words, pairs = Counter[str](), Counter[Halves]()
    for sentence in sentences:
        folded = list(map(fold, sentence.words))
        is_noun = [bool(roles_of(tuple(tag)) & Role.NOUN) for tag in sentence.tags]
        words.update(folded)
        pairs.update(pair for pair, nouns in zip(pairwise(folded), pairwise(is_noun), strict=True) if all(nouns))
    return (pair for pair, count in pairs.items() if count > words["".join(pair)])
