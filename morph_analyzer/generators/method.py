"""A method is a generator with its settings. A model has one, and each worker makes its own generator from it."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

from morph_analyzer.errors import InputError
from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.generator import Generator
from morph_analyzer.generators.pipeline import Pipeline
from morph_analyzer.generators.user_words import UserWords

METHODS = ("pipeline", "pruning", "shift-reduce")
_HIGHEST_SETTING = 256


class Method(Protocol):
    name: ClassVar[str]

    def generator(self, beam: Beam, user_words: UserWords | None, nat: float) -> Generator:
        """Makes a generator for one worker. `nat` is the score that makes a path e times as likely."""


@dataclass(frozen=True)
class PipelineMethod:
    name: ClassVar[str] = "pipeline"

    def generator(self, beam: Beam, user_words: UserWords | None, nat: float) -> Generator:
        return Pipeline(beam, user_words, nat)


@dataclass(frozen=True)
class PruningMethod:
    name: ClassVar[str] = "pruning"
    longest: int = 20  # the longest word, in characters: K in Kaji and Kitsuregawa (2014)
    kept: int = 4  # the candidates kept at each position: their k

    def __post_init__(self) -> None:
        check_settings(self.longest, self.kept)

    def generator(self, beam: Beam, user_words: UserWords | None, nat: float) -> Generator:
        from morph_analyzer.generators.pruning import Pruning

        return Pruning(beam, user_words, nat, self.longest, self.kept)


def check_method(method: str) -> str:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"there is no method {method!r:.40}; choose {', '.join(METHODS)}")
    return method


def check_settings(*settings: int) -> None:
    """Raises ValueError for a setting out of range. Settings come from model files, and size compiled arrays."""
    if not all(isinstance(setting, int) and 1 <= setting <= _HIGHEST_SETTING for setting in settings):
        raise ValueError("the generator's settings")
