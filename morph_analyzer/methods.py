"""Choosing by name how a model finds its words."""

from dataclasses import replace
from functools import lru_cache

from morph_analyzer.errors import InputError
from morph_analyzer.generators.method import PipelineMethod, PruningMethod
from morph_analyzer.models.model import Model

METHODS = ("pipeline", "pruning", "shift-reduce")


def check_method(method: str) -> str:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"there is no method {method!r:.40}; choose {', '.join(METHODS)}")
    return method


def with_method(model: Model, method: str | None) -> Model:
    """None is the method that the model was trained for."""
    return model if method is None or check_method(method) == model.method.name else _switched(model, method)


@lru_cache(maxsize=8)
def _switched(model: Model, method: str) -> Model:
    if method == "shift-reduce":
        from morph_analyzer.shift_reduce.storage import load_shift_reduce

        return load_shift_reduce(model)
    return replace(model, method=PruningMethod() if method == "pruning" else PipelineMethod())
