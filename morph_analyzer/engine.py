"""A model and a user dictionary, ready to run. `Analyzer` is its public face; our own packages use it directly."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from morph_analyzer.checks import check_text
from morph_analyzer.errors import InputError
from morph_analyzer.generators.method import PipelineMethod, PruningMethod, check_method
from morph_analyzer.lexicon.details import Details
from morph_analyzer.lexicon.tags import roles_of
from morph_analyzer.lexicon.user_word import UserWord
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import load_model
from morph_analyzer.words import Morpheme
from morph_analyzer.worker import Worker

if TYPE_CHECKING:
    from morph_analyzer.morphemes import MorphemeMaker

ModelSource = str | os.PathLike[str]
WordSource = str | os.PathLike[str] | Iterable[Any] | None

# A worker's memory grows to fit its longest text. After one longer than this, it is not kept.
_LONGEST_KEPT_TEXT = 200_000


class Engine:
    """A loaded model with a pool of workers. Each call borrows one, so threads never share scratch memory."""

    def __init__(self, model: Model, user_words: tuple[UserWord, ...] = ()) -> None:
        self.model = model
        self.tags = model.tags
        self.user_words = user_words
        dictionary = None
        if user_words:
            from morph_analyzer.generators.user_dictionary import UserDictionary

            dictionary = UserDictionary(user_words, model.tags, model.lexicon, model.details, partial(_read, model))
        self.compiled_words = dictionary.compiled if dictionary else None
        self._dictionary = dictionary
        self._idle: list[Worker] = []

    @cached_property
    def roles(self) -> tuple[int, ...]:
        return tuple(map(roles_of, self.tags))

    @cached_property
    def morphemes(self) -> "MorphemeMaker":
        """Made on first use: `split` needs no lemmas or readings, and their code would add a fifth to its start-up."""
        from morph_analyzer.morphemes import MorphemeMaker

        return MorphemeMaker(self.model, self._dictionary)

    def borrow(self) -> Worker:
        try:
            return self._idle.pop()
        except IndexError:
            return Worker(self.model, self.compiled_words)

    def give_back(self, worker: Worker) -> None:
        if worker.text.length <= _LONGEST_KEPT_TEXT:
            self._idle.append(worker)

    @contextmanager
    def worker(self) -> Iterator[Worker]:
        worker = self.borrow()
        yield worker
        self.give_back(worker)

    def tokenize(self, text: str, units: str = "short") -> list[Morpheme]:
        if units not in ("short", "long"):
            raise InputError(f"units is {units!r:.40}, but must be 'short' or 'long'")
        worker = self.borrow()
        morphemes = worker.tokenize(text, self.morphemes)
        if units == "long":
            from morph_analyzer.context.long_units import long_units_of

            morphemes = long_units_of(self.model).join(text, morphemes, self.morphemes.stretches(worker))
        self.give_back(worker)
        return morphemes

    def weighted_words(
        self, text: str, theta: float, floor: float = 0, content_only: bool = False, by_tag: bool = False
    ) -> tuple[str, np.ndarray]:
        """The folded text, and its words as an array of `worker.WORD` in order of start."""
        with self.worker() as worker:
            return worker.weighted_words(check_text(text), theta, floor, content_only, by_tag)

    def homographs(self, entry: int, surface: str) -> tuple[Details, ...]:
        """Returns the lemmas and readings that an entry with this folded surface may have, likeliest first."""
        return self.morphemes.homographs(entry, surface)

    def listed_reading(self, entry: int, surface: str) -> str:
        """Returns the likeliest reading of an entry of the lexicon, or "" if it has none and would get only a guess."""
        is_listed = any(each.reading for each in self.model.details.look_up(entry, surface).likeliest_first)
        return self.describe(entry, surface).reading if is_listed else ""

    def parts_of(self, entry: int, surface: str) -> tuple[str, ...]:
        """Returns the two parts of an entry that is a compound, as 子 and 猫; else, or if the model lacks them, ()."""
        cut = self.model.parts.item(entry) if entry >= 0 and self.model.parts is not None else 0
        return (surface[:cut], surface[cut:]) if 0 < cut < len(surface) else ()

    def describe(self, entry: int, surface: str) -> Details:
        return self.homographs(entry, surface)[0]


def load_engine(
    model: ModelSource = "ja",
    user_dictionary: WordSource = None,
    method: str | None = None,
    transliteration: bool = True,
) -> Engine:
    chosen = with_transliteration(with_method(load_model(model), method), transliteration)
    return _engine(chosen, _user_words(user_dictionary))


def with_method(model: Model, method: str | None) -> Model:
    """Returns the model set to find its words by the named method. None keeps the one that it was trained for."""
    return model if method is None or check_method(method) == model.method.name else _switched(model, method)


def with_transliteration(model: Model, is_wanted: bool) -> Model:
    """Returns the model without back-transliteration if that is not wanted, and otherwise unchanged."""
    if not isinstance(is_wanted, bool):
        raise InputError(f"transliteration is {is_wanted!r:.40}, but must be True or False")
    return model if is_wanted or model.transliteration is None else _without_transliteration(model)


@lru_cache(maxsize=8)
def _without_transliteration(model: Model) -> Model:
    return replace(model, transliteration=None)


@lru_cache(maxsize=8)
def _switched(model: Model, method: str) -> Model:
    if method == "shift-reduce":
        from morph_analyzer.shift_reduce.storage import load_shift_reduce

        return load_shift_reduce(model)
    return replace(model, method=PruningMethod() if method == "pruning" else PipelineMethod())


@lru_cache(maxsize=8)
def _engine(model: Model, user_words: tuple[UserWord, ...]) -> Engine:
    return Engine(model, user_words)


def _read(model: Model, text: str) -> str:
    """Returns the reading of a text without any user words, or "" if that of one of its words is not known."""
    from morph_analyzer.text.scripts import is_punctuation

    engine = _engine(model, ())
    with engine.worker() as worker:
        words = worker.tokenize(text, engine.morphemes)
    readings = [word.reading for word in words if not is_punctuation(word.surface)]
    return "".join(readings) if all(readings) else ""


def _user_words(source: WordSource) -> tuple[UserWord, ...]:
    if source is None:
        return ()
    if isinstance(source, tuple) and all(isinstance(word, UserWord) for word in source):
        return source
    from morph_analyzer.lexicon.user_formats import read_user_words

    return tuple(read_user_words(source))
