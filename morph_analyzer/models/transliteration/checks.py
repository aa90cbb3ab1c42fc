"""The compiled code trusts the tables, so every number that it uses as an index is checked once, here."""

import numpy as np

from morph_analyzer.models.checks import is_sound, require, within
from morph_analyzer.models.transliteration.language_model import BIGRAM_SHIFT
from morph_analyzer.models.transliteration.model import FEATURES, Transliteration
from morph_analyzer.models.transliteration.ngrams import ARC, STATE
from morph_analyzer.models.transliteration.tables import MAX_UNIT_LETTERS, MAX_UNITS_OF_A_SYLLABLE

_MOST_SYMBOLS = 2**15
_LONGEST_CONTEXT = 8
_HEAVIEST = 1e4


def check_transliteration(transliteration: Transliteration) -> None:
    """Raises ValueError with the name of the first part that is wrong."""
    tables, weights = transliteration.tables, transliteration.weights
    arrays = tables.arrays
    first_unit, letters = arrays["first_unit"], arrays["letters"]
    syllables, units, words = len(first_unit) - 1, len(letters), len(arrays["english.levels"])

    require("feature weights", weights.shape == (len(FEATURES),) and bool((np.abs(weights) < _HEAVIEST).all()))
    require("script", 0 <= transliteration.script < 256)
    require("syllables", syllables <= _MOST_SYMBOLS and is_sound(tables.syllables, syllables))
    require("units", _are_offsets(first_unit, units) and within(np.diff(first_unit), 0, MAX_UNITS_OF_A_SYLLABLE + 1))
    require("letters", letters.shape[1] == MAX_UNIT_LETTERS + 1 and not letters[:, -1].any())
    require("joint model", _is_automaton(tables.part("joint"), units))
    require("spelling model", _is_automaton(tables.part("spelling"), syllables))
    for name, language in {"source": tables.source, "english": tables.english}.items():
        part = tables.part(name)
        size, bigrams = len(part["levels"]), part["bigrams"]
        require(f"{name} words", is_sound(language.words, size) and len(part["first_bigram"]) == size + 1)
        require(f"{name} bigrams", _are_offsets(part["first_bigram"], len(bigrams)))
        require(f"{name} bigrams", within(bigrams, 0, size << BIGRAM_SHIFT))
    require("English costs", len(arrays["letter_costs"]) == words == len(arrays["word_costs"]))
    require("English costs", len(arrays["outlooks"]) == len(arrays["english.nodes"]))


def _are_offsets(offsets: np.ndarray, size: int) -> bool:
    return within(offsets, 0, size + 1) and bool((offsets[:-1] <= offsets[1:]).all())


def _is_automaton(part: dict[str, np.ndarray], symbols: int) -> bool:
    states, arcs = part["states"].view(STATE), part["arcs"].view(ARC)
    count = len(states) - 1
    if not (count > 0 and _are_offsets(states["first_arc"], len(arcs)) and within(states["shorter"], 0, count)):
        return False
    # Backing off must soon reach the empty context, which has an arc for every symbol.
    shorter = reached = np.ascontiguousarray(states["shorter"])
    for _ in range(_LONGEST_CONTEXT):
        reached = shorter[reached] if reached.any() else reached
    return not reached.any() and 0 < symbols <= len(arcs) and within(arcs["state"], 0, count)
