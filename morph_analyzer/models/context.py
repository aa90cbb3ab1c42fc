"""What a model has learnt about words in their context, and the two files in its folder that hold it.

Features are hashes of strings, not of entry or tag numbers, so both files still fit a lexicon that has grown.
"""

from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.models.container import Arrays, damaged, read_container, write_container

READINGS_FILE = "readings.bin"
LONG_UNITS_FILE = "long-units.bin"
# How many traits a candidate has, and how many of its neighbours' one feature may look at.
CANDIDATE_TRAITS = 4
TEMPLATE_WIDTH = 3
# Weights are stored in these steps.
WEIGHT_STEPS = 256
_FARTHEST_WORD = 16
_MOST_TEMPLATES = 128


class Trait(IntEnum):
    """What a feature may know of a word of the path. Stored format."""

    NOTHING = 0
    SURFACE = 1
    TAG = 2
    COARSE_TAG = 3
    LEMMA = 4
    FIRST_CHARACTER = 5
    LAST_CHARACTER = 6
    SHAPE = 7  # its script and length, and whether its reading sounds Chinese


class Features(NamedTuple):
    """A linear model's features and weights."""

    # Each row: the number of one of the candidate's traits, then an offset and a Trait for each word that it looks at.
    templates: np.ndarray
    # A hash table with linear probing. Each row is a feature's hash and its weight; hash 0 marks an empty row.
    slots: np.ndarray


class ReadingModel(NamedTuple):
    features: Features
    # The weight of one step of the dictionary's costs.
    cost_weight: int
    # UTF-8, with a line for each kanji: itself and its readings in the four places that `context.guessing` names.
    kanji: np.ndarray
    # How likely each homograph is, whatever its context.
    ranking: Features
    # Where text mostly writes a word in other kanji than the dictionary's headword: 奇麗 to 綺麗.
    usual_spellings: dict[str, str]


class LongUnitModel(NamedTuple):
    boundaries: Features
    tagging: Features
    # The tags that a long unit may have, by the tag of its last word.
    tags: dict[Tag, list[Tag]]


def save_readings(model: ReadingModel | None, folder: Path) -> None:
    """None removes what an earlier model left in the folder."""
    if model is None:
        (folder / READINGS_FILE).unlink(missing_ok=True)
    else:
        arrays = {**_arrays("features", model.features), **_arrays("ranking", model.ranking), "kanji": model.kanji}
        header = {"cost_weight": model.cost_weight, "usual_spellings": model.usual_spellings}
        write_container(folder / READINGS_FILE, header, arrays)


def load_readings(folder: Path) -> ReadingModel | None:
    path = folder / READINGS_FILE
    if not path.exists():
        return None
    header, arrays = read_container(path)
    try:
        if header["cost_weight"] not in range(16 * WEIGHT_STEPS):
            raise ValueError
        features, ranking = _features("features", arrays), _features("ranking", arrays)
        spellings = dict(header["usual_spellings"])
        return ReadingModel(features, int(header["cost_weight"]), arrays["kanji"], ranking, spellings)
    except (KeyError, TypeError, ValueError):
        raise damaged(path, "its parts do not fit together") from None


def save_long_units(model: LongUnitModel | None, folder: Path) -> None:
    """None removes what an earlier model left in the folder."""
    if model is None:
        (folder / LONG_UNITS_FILE).unlink(missing_ok=True)
    else:
        arrays = {**_arrays("boundaries", model.boundaries), **_arrays("tagging", model.tagging)}
        write_container(folder / LONG_UNITS_FILE, {"tags": sorted(model.tags.items())}, arrays)


def load_long_units(folder: Path) -> LongUnitModel | None:
    path = folder / LONG_UNITS_FILE
    if not path.exists():
        return None
    header, arrays = read_container(path)
    try:
        tags = {tuple(last): [tuple(map(str, tag)) for tag in choices] for last, choices in header["tags"]}
        return LongUnitModel(_features("boundaries", arrays), _features("tagging", arrays), tags)
    except (KeyError, TypeError, ValueError):
        raise damaged(path, "its parts do not fit together") from None


def _arrays(name: str, features: Features) -> dict[str, np.ndarray]:
    return {f"{name}_templates": features.templates, f"{name}_slots": features.slots}


def _features(name: str, arrays: Arrays) -> Features:
    """Checks the types, shapes and ranges that the compiled code relies on without checking."""
    templates, slots = arrays[f"{name}_templates"], arrays[f"{name}_slots"]
    if not (
        templates.dtype == slots.dtype == np.int32
        and len(templates) <= _MOST_TEMPLATES
        and templates.shape[1:] == (1 + 2 * TEMPLATE_WIDTH,)
        and 0 <= templates[:, 0].min() <= templates[:, 0].max() < CANDIDATE_TRAITS
        and -_FARTHEST_WORD <= templates[:, 1::2].min() <= templates[:, 1::2].max() <= _FARTHEST_WORD
        and 0 <= templates[:, 2::2].min() <= templates[:, 2::2].max() < len(Trait)
        and slots.shape[1:] == (2,)
        and len(slots).bit_count() == 1
        and not slots[:, 0].all()
    ):
        raise ValueError(name)
    return Features(templates, slots)
