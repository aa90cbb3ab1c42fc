"""Learns which lemma and reading a context takes, from whatever a corpus gives: lemmas, readings, or both."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.details import STEPS_A_NAT
from morph_analyzer.models.context import WEIGHT_STEPS, ReadingModel, Trait
from morph_analyzer.models.model import Model
from morph_analyzer.training.context.alignment import align
from morph_analyzer.training.context.kanji import learn_kanji, short_words
from morph_analyzer.training.context.paths import Span, best_path, spans_of
from morph_analyzer.training.context.regression import Regression, Template
from morph_analyzer.training.entries import spelling
from morph_analyzer.training.gold import Annotated

# An Option's traits: its surface, lemma and reading; its lemma; its tags and kind of sound; its conjugation.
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
]
PENALTY = 1.0
# What a nat of the dictionary's costs is worth.
COST_WEIGHT = 0.5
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
        lemmas = getattr(sentence, "lemmas", ()) if is_own_standard else ()
        by_span = {
            span: spelling(lemma) for span, lemma in zip(spans_of(sentence.text, sentence.words), lemmas, strict=False)
        }
        return cls(sentence.text, "".join(getattr(sentence, "readings", ())), by_span, ANNOTATED_IMPORTANCE)


def train_readings(model: Model, lessons: Iterable[Lesson]) -> ReadingModel | None:
    """Returns None if the lexicon reads no kanji, as a Chinese one does not."""
    kanji = learn_kanji(short_words(model))
    if not len(kanji):
        return None
    regression = Regression(TEMPLATES)
    cost_weight = round(COST_WEIGHT * WEIGHT_STEPS / STEPS_A_NAT)
    untaught = ReadingModel(regression.fit(PENALTY), cost_weight, kanji)
    engine = Engine(replace(model, readings=untaught))
    for lesson in lessons:
        _ask(engine, lesson, regression)
    return untaught._replace(features=regression.fit(PENALTY, cost_weight / WEIGHT_STEPS))


def _ask(engine: Engine, lesson: Lesson, regression: Regression) -> None:
    """Adds a question for each word of which the lesson tells some homographs from others."""
    path = best_path(engine, lesson.text)
    heard = align([words[at] for words, at, _ in path], lesson.kana) if lesson.kana else [set() for _ in path]
    for (words, at, span), readings in zip(path, heard, strict=True):
        if len(words[at].options) == 1:
            continue
        rivals = engine.morphemes.chooser.rivals(words, at)
        right = [option for option, _ in rivals if not readings or option.details[1] in readings]
        with_lemma = [option for option in right if option.details[0] == lesson.lemmas.get(span)]
        answers = [(option, cost, option in (with_lemma or right)) for option, cost in rivals]
        regression.add(words, at, answers, lesson.importance if readings else 1)
