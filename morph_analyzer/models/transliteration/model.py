"""The part of a model that back-transliterates: its tables, and the weights of its features."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from morph_analyzer.models.transliteration.tables import Tables


class Stage(IntEnum):
    """The groups of features, in the order in which the ablation study adds them."""

    SHAPE = 0
    SOURCE = 1  # the source language model: LM-S in Hagiwara and Sekine (2013)
    ENGLISH = 2  # the projected English language model: their LM-P


# docs/transliteration.md describes these features.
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


@dataclass(frozen=True, eq=False)
class Transliteration:
    tables: Tables
    script: int  # the `Script` in which the language writes loanwords, such as katakana
    weights: np.ndarray  # in nats, in the order of FEATURES
