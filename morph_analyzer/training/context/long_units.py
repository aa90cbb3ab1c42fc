"""Learns where long units start, and their tags, from a corpus that marks them."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from morph_analyzer.context.choosing import PathWord
from morph_analyzer.context.long_units import boundary_candidates, tag_candidate
from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.models.context import LongUnitModel, Trait
from morph_analyzer.models.model import Model
from morph_analyzer.training.context.paths import best_path, spans_of
from morph_analyzer.training.context.regression import Regression, Template
from morph_analyzer.training.gold import Annotated

_SURFACE, _TAG, _LEMMA, _COARSE = Trait.SURFACE, Trait.TAG, Trait.LEMMA, Trait.COARSE_TAG
_PAIRS = [(first, second) for first in (_SURFACE, _TAG) for second in (_SURFACE, _TAG)]
# Offset 0 is the word that may start a unit. The candidate's traits are those of `boundary_candidates`.
BOUNDARY_TEMPLATES: list[Template] = [
    (0, []),
    *((0, [(offset, trait)]) for offset in (-2, -1, 0, 1, 2) for trait in (_SURFACE, _TAG)),
    *((0, [(offset, first), (offset + 1, second)]) for offset in (-2, -1, 0) for first, second in _PAIRS),
    *((0, [(at, trait), (at + 1, trait), (at + 2, trait)]) for at in (-3, -2, -1, 0) for trait in (_LEMMA, _TAG)),
    *((0, [(-1, trait), (0, trait)]) for trait in (_LEMMA, _COARSE, Trait.SHAPE)),
    (0, [(-1, _TAG), (0, Trait.SHAPE)]),
    (0, [(-1, Trait.SHAPE), (0, _TAG)]),
    (0, [(-1, Trait.LAST_CHARACTER), (0, _TAG)]),
    (0, [(-1, _TAG), (0, _LEMMA)]),
    (0, [(-1, _TAG), (0, _SURFACE), (1, _TAG)]),
    (0, [(-1, _TAG), (0, _TAG), (1, _SURFACE)]),
    (0, [(-2, _TAG), (-1, _SURFACE), (0, _TAG)]),
    (0, [(-2, _TAG), (-1, _SURFACE), (0, _LEMMA)]),
    (0, [(-1, _SURFACE), (0, _LEMMA), (1, _TAG)]),
    (0, [(-1, _SURFACE), (0, _SURFACE), (2, _LEMMA)]),
    *((own, [(0, trait)]) for own in (1, 2, 3) for trait in (_LEMMA, _TAG)),
    (1, [(-1, _TAG), (0, _TAG)]),
    (1, [(-1, _SURFACE), (0, _TAG)]),
    (1, [(-1, _SURFACE), (0, _LEMMA)]),
    (2, [(0, _LEMMA), (1, _LEMMA)]),
]
# Offset 0 is the unit's last word. The candidate's traits are those of `tag_candidate`.
TAG_TEMPLATES: list[Template] = [
    *((own, [(0, trait)]) for own in (0, 1, 2) for trait in (_LEMMA, _TAG)),
    *((0, [(0, _TAG), (offset, trait)]) for offset in (-1, 1) for trait in (_SURFACE, _TAG)),
    (0, [(0, _LEMMA), (1, _SURFACE)]),
    (0, [(0, _LEMMA), (-1, _TAG)]),
    (3, []),
]
PENALTY = 0.3


def train_long_units(model: Model, sentences: Sequence[Annotated]) -> LongUnitModel | None:
    """Returns None if no sentence has `long_units`, each a surface and a tag."""
    engine, boundaries = Engine(model), Regression(BOUNDARY_TEMPLATES)
    units: list[tuple[list[PathWord], int, int, Tag]] = []
    for sentence in sentences:
        if marked := getattr(sentence, "long_units", ()):
            spans = spans_of(sentence.text, [surface for surface, _ in marked])
            tags = dict(zip(spans, (tag for _, tag in marked), strict=True))
            starts, first, start = {start for start, _ in tags}, 0, 0
            for words, at, span in best_path(engine, sentence.text):
                if at:
                    joins, opens = boundary_candidates(words, first, at)
                    boundaries.add(words, at, [(joins, 0, span[0] not in starts), (opens, 0, span[0] in starts)])
                if not at or span[0] in starts:
                    first, start = at, span[0]
                if tag := tags.get((start, span[1])):
                    units.append((words, first, at, tag))
    if not len(boundaries):
        return None

    counts = defaultdict[Tag, Counter[Tag]](Counter)
    for words, _, last, tag in units:
        counts[words[last].pos][tag] += 1
    choices = {pos: [tag for tag, count in seen.most_common() if count > 1] for pos, seen in counts.items()}
    tagging = Regression(TAG_TEMPLATES)
    for words, first, last, tag in units:
        answers = [(tag_candidate(words, first, last, each), 0, each == tag) for each in choices[words[last].pos]]
        tagging.add(words, last, answers)
    return LongUnitModel(boundaries.fit(PENALTY), tagging.fit(PENALTY), choices)
