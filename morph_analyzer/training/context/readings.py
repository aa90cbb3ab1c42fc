"""Learns which lemma and reading a context takes, from whatever a corpus gives: lemmas, readings, or both."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from morph_analyzer.context.choosing import Option, PathWord
from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.details import STEPS_A_NAT
from morph_analyzer.models.context import WEIGHT_STEPS, ReadingModel, Trait
from morph_analyzer.models.model import Model
from morph_analyzer.text.scripts import is_kanji
from morph_analyzer.training.context.alignment import align
from morph_analyzer.training.context.kanji import learn_kanji, short_words
from morph_analyzer.training.context.paths import Place, Span, best_path, spans_of
from morph_analyzer.training.context.regression import Regression, Template
from morph_analyzer.training.entries import spelling
from morph_analyzer.training.gold import Annotated

# An Option's traits: its homograph; its lemma; its tags and kind of sound; its conjugation and voicing.
WORD, LEMMA, KIND, CONJUGATION = range(4)
TEMPLATES: list[Template] = [
    (WORD, []),
    (WORD, [(0, Trait.TAG)]),
    *((WORD, [(side, trait)]) for side in (-1, 1) for trait in (Trait.SURFACE, Trait.TAG, Trait.SHAPE)),
    (WORD, [(-1, Trait.LAST_CHARACTER)]),
    (WORD, [(1, Trait.FIRST_CHARACTER)]),
    (WORD, [(-1, Trait.COARSE_TAG), (1, Trait.COARSE_TAG)]),
    (LEMMA, []),
    *((LEMMA, [(offset, Trait.LEMMA)]) for offset in (-2, -1, 2)),
    (LEMMA, [(-1, Trait.SURFACE), (-2, Trait.TAG)]),
    (KIND, []),
    *((KIND, [(side, trait)]) for side in (-1, 1) for trait in (Trait.TAG, Trait.SHAPE)),
    (KIND, [(1, Trait.SURFACE)]),
    (CONJUGATION, []),
    (CONJUGATION, [(1, Trait.SURFACE)]),
    (CONJUGATION, [(-1, Trait.COARSE_TAG)]),
    (CONJUGATION, [(-1, Trait.SHAPE), (0, Trait.SHAPE)]),
]
RANKING_TEMPLATES: list[Template] = [(WORD, []), (LEMMA, [])]
PENALTY = 2.0
# What a nat of the dictionary's costs is worth.
COST_WEIGHT = 0.625
# A corpus's readings were mostly made by an analyzer and then corrected, so they count for less than a transcription.
ANNOTATED_IMPORTANCE = 0.3


class Lesson(NamedTuple):
    """A text with what is known of it."""

    text: str
    kana: str = ""  # of the whole text, as spelt or as spoken
    lemmas: Mapping[Span, str] = {}
    importance: float = 1  # of the kana

    @classmethod
    def of(cls, sentence: Annotated, is_own_standard: bool = True) -> "Lesson":
        """Another standard than the model's reads words alike, but has other lemmas."""
        lemmas = map(spelling, getattr(sentence, "lemmas", ()) if is_own_standard else ())
        by_span = dict(zip(spans_of(sentence.text, sentence.words), lemmas, strict=False))
        return cls(sentence.text, "".join(getattr(sentence, "readings", ())), by_span, ANNOTATED_IMPORTANCE)


def train_readings(model: Model, lessons: Iterable[Lesson]) -> ReadingModel | None:
    """Returns None if the lexicon gives no kanji a reading in kana, as a Chinese one does not."""
    kanji = learn_kanji(short_words(model))
    if not len(kanji):
        return None
    in_context, alone = Regression(TEMPLATES), Regression(RANKING_TEMPLATES)
    cost_weight = round(COST_WEIGHT * WEIGHT_STEPS / STEPS_A_NAT)
    untaught = ReadingModel(in_context.fit(PENALTY), cost_weight, kanji, alone.fit(PENALTY), {})
    engine = Engine(replace(model, readings=untaught))
    seen = Counter[PathWord]()
    for lesson in lessons:
        path = best_path(engine, lesson.text)
        seen.update(words[at] for words, at, _ in path)
        for (words, at, _), is_right, importance in _verdicts(path, lesson):
            rivals = engine.morphemes.chooser.rivals(words, at)
            in_context.add(words, at, [(option, cost, is_right(option)) for option, cost in rivals], importance)
            own = [(option, option.cost, is_right(option)) for option, _ in rivals if option.is_own]
            alone.add(words, at, own, importance)
    features, ranking = (each.fit(PENALTY, cost_weight / WEIGHT_STEPS) for each in (in_context, alone))
    return ReadingModel(features, cost_weight, kanji, ranking, _usual_spellings(seen))


def _verdicts(path: list[Place], lesson: Lesson) -> Iterator[tuple[Place, Callable[[Option], bool], float]]:
    """Yields each word of which the lesson rules out some options, a test for the others, and the lesson's weight."""
    heard = align([words[at] for words, at, _ in path], lesson.kana) if lesson.kana else [set() for _ in path]
    for place, readings in zip(path, heard, strict=True):
        options, lemma = place.words[place.at].options, lesson.lemmas.get(place.span)
        right = [option for option in options if not readings or option.details[1] in readings]
        right = [option for option in right if option.details[0] == lemma] or right
        if len(right) < len(options):
            yield place, right.__contains__, lesson.importance if readings else 1


def _usual_spellings(seen: Counter[PathWord]) -> dict[str, str]:
    """Finds the compounds in kanji that are written in one other way much more often than as their headword is."""
    spellings = defaultdict[str, Counter[str]](Counter)
    for word, count in seen.items():
        standard = word.options[0].details[2]
        if len(standard) == len(word.surface) > 1 and is_kanji(standard + word.surface):
            spellings[standard][word.surface] += count
    commonest = ((standard, *counts.most_common(1)[0]) for standard, counts in spellings.items())
    return {
        standard: usual
        for standard, usual, count in commonest
        if usual not in spellings and count > 2 * spellings[standard][standard] + 1
    }
