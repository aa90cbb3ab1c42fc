"""The part of a model that back-transliterates: its tables, and the weights of its features."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from morph_analyzer.transliteration.decoder import StackDecoder
from morph_analyzer.transliteration.ngrams import COST_STEPS_A_NAT
from morph_analyzer.transliteration.tables import Tables


class Stage(IntEnum):
    """The step of the ablation that brings a feature in."""

    SHAPE = 0
    SOURCE = 1  # the paper's LM-S
    ENGLISH = 2  # its LM-P


# docs/transliteration.md defines them.
WORD_FEATURES = {
    **dict.fromkeys(("word", "length", "one syllable", "two syllables", "three syllables"), Stage.SHAPE),
    **dict.fromkeys(("whole run", "two known words", "ends the run", "broken", "score"), Stage.SHAPE),
    **dict.fromkeys(("in the source", "source unigram", "spelling cost"), Stage.SOURCE),
    **dict.fromkeys(("has English", "English unigram", "English length"), Stage.ENGLISH),
    **dict.fromkeys(("channel cost", "channel rate", "gain", "first gain", "loss", "closed compound"), Stage.ENGLISH),
}
FEATURES = {
    **{f"{kind}: {name}": stage for kind in ("unknown", "known") for name, stage in WORD_FEATURES.items()},
    "source bigram": Stage.SOURCE,
    "English bigram": Stage.ENGLISH,
}

_STACK_WIDTH = 32
_STACK_MARGIN = 12
# In nats: how far an English word may be behind the likeliest, and behind the chance that the word has no English.
_RIVAL_MARGIN = 3
_DOUBT_MARGIN = 2
_MOST_ENGLISH_WORDS = 5


@dataclass(frozen=True, eq=False)
class Transliteration:
    tables: Tables
    script: int  # in which the language writes what it borrows
    weights: np.ndarray  # in nats, in the order of FEATURES

    def spellings(self, word: str, only_english: bool = True) -> list[tuple[str, float]]:
        """What a folded word may have been borrowed from, with costs in nats, cheapest first."""
        return StackDecoder(self.tables, _STACK_WIDTH, _STACK_MARGIN, only_english).decode(word)

    def english(self, word: str) -> list[str]:
        """The plausible ones among the spellings that are English words."""
        if not (found := self.spellings(word)):
            return []
        without_english = sum(self.tables.spelling.costs(self.tables.syllables_of(word))) / COST_STEPS_A_NAT
        limit = min(found[0][1] + _RIVAL_MARGIN, without_english + _DOUBT_MARGIN)
        return [spelling for spelling, cost in found[:_MOST_ENGLISH_WORDS] if cost <= limit]
