"""Counts the terms that have no probabilities: long units, terms for people to read, and characters."""

from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from morph_analyzer.context.long_units import long_units_of
from morph_analyzer.engine import Engine
from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.tags import is_content
from morph_analyzer.sklearn.readable import readable_words
from morph_analyzer.sklearn.settings import Counting
from morph_analyzer.sklearn.terms import Terms
from morph_analyzer.text.folding import fold
from morph_analyzer.words import Morpheme

CsrArrays = tuple[np.ndarray, np.ndarray, np.ndarray]

_ATTRIBUTES = {"lemma": "lemma", "standard": "normalized", "reading": "reading"}
_is_content = cache(is_content)


def count_plainly(engine: Engine, texts: Iterable[str], counting: Counting) -> tuple[Terms, CsrArrays]:
    """Returns the terms of the texts, and the values, columns and row boundaries of their counts."""
    stop_words = set(counting.stop_words)
    column_of: dict[str, int] = {}
    values: list[int] = []
    columns: list[int] = []
    row_ends = [0]
    for text in texts:
        words = [(term, is_wanted) for term, is_wanted in _words(engine, text, counting) if term not in stop_words]
        counts = Counter(term for term, is_wanted in words if is_wanted and counting.ngram_range[0] == 1)
        if counting.ngram_range[1] == 2:
            counts.update(f"{left[0]} {right[0]}" for left, right in pairwise(words) if left[1] or right[1])
        values += counts.values()
        columns += [column_of.setdefault(term, len(column_of)) for term in counts]
        row_ends.append(len(values))
    return Terms(column_of), (np.array(values, float), np.array(columns, np.int32), np.array(row_ends))


def with_stop_forms(engine: Engine, counting: Counting) -> Counting:
    """Adds each stop word in the form that is counted, so that する also stops its normalised form, 為る."""
    if counting.form == "surface":
        return counting
    unfiltered = counting._replace(pos=())
    forms = (_words(engine, word, unfiltered) for word in counting.stop_words)
    return counting._replace(stop_words=(*counting.stop_words, *(found[0][0] for found in forms if len(found) == 1)))


@lru_cache(maxsize=8)
def has_long_units(engine: Engine) -> bool:
    try:
        long_units_of(engine.model)
    except InputError:
        return False
    return True


def _words(engine: Engine, text: str, counting: Counting) -> list[tuple[str, bool]]:
    """Returns each term, and whether it counts by itself as well as in a pair."""
    if counting.units == "characters":
        return [(character, True) for character in fold(text) if not character.isspace()]
    if counting.units == "readable":
        words = engine.tokenize(text, "long" if has_long_units(engine) else "short")
        return [(term, True) for word, term in readable_words(words) if counting.allows(word.pos)]
    return [
        (_form(word, counting.form), not counting.content_only or _is_content(word.pos))
        for word in engine.tokenize(text, counting.units)
        if counting.allows(word.pos)
    ]


def _form(word: Morpheme, form: str) -> str:
    return (form != "surface" and getattr(word, _ATTRIBUTES[form])) or fold(word.surface)
