"""Choosing by name how a model finds its words, and whether English helps."""

from dataclasses import replace
from functools import lru_cache

from morph_analyzer.errors import InputError
from morph_analyzer.generators.method import PipelineMethod, PruningMethod
from morph_analyzer.models.model import Model
from morph_analyzer.transliteration.model import Transliteration

METHODS = ("pipeline", "pruning", "shift-reduce")


def check_method(method: str) -> str:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"there is no method {method!r:.40}; choose {', '.join(METHODS)}")
    return method


def with_method(model: Model, method: str | None) -> Model:
    """None is the method that the model was trained for."""
    return model if method is None or check_method(method) == model.method.name else _switched(model, method)


def with_transliteration(model: Model, is_wanted: bool) -> Model:
    """A model that was trained without it stays so."""
    if not isinstance(is_wanted, bool):
        raise InputError(f"transliteration is {is_wanted!r:.40}, but must be True or False")
    return model if is_wanted or model.transliteration is None else _without_transliteration(model)


def transliteration_of(model: Model) -> Transliteration:
    if model.transliteration is None:
        raise InputError(
            f"back-transliteration is off, or model {model.name!r} has none; use ja with its default method, or a "
            "model that was trained with --loanwords"
        )
    return model.transliteration


@lru_cache(maxsize=8)
def _without_transliteration(model: Model) -> Model:
    return replace(model, transliteration=None)


@lru_cache(maxsize=8)
def _switched(model: Model, method: str) -> Model:
    if method == "shift-reduce":
        from morph_analyzer.shift_reduce.storage import load_shift_reduce

        return load_shift_reduce(model)
    return replace(model, method=PruningMethod() if method == "pruning" else PipelineMethod())
