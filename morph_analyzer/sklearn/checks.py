"""Checks of the texts, labels and numbers that a script hands to an estimator."""

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from morph_analyzer.checks import check_text
from morph_analyzer.errors import InputError, InputTypeError


def as_texts(texts: Any) -> list[str]:
    checked = _as_column(texts, "texts")
    for position, text in enumerate(checked):
        if not isinstance(text, str):
            if _is_missing(text):
                raise InputError(f"text {position} is missing ({text}); drop it, or replace it with an empty string")
            raise InputTypeError(f"text {position} is of type {type(text).__name__}; give each text as a str")
    return list(map(check_text, checked))


def as_labels(labels: Any, count: int) -> np.ndarray:
    checked = _as_column(labels, "labels")
    if len(checked) != count:
        raise InputError(f"there are {count:,} texts but {len(checked):,} labels; give one label a text")
    for position, label in enumerate(checked):
        if _is_missing(label) or label == "":
            raise InputError(f"label {position} is missing; label that text or drop it")
    if not any(all(isinstance(label, kind) for label in checked) for kind in (str, (Real, np.bool_))):
        raise InputError("the labels must be all strings or all numbers; convert them with str")
    return np.array(checked)


def as_strings(values: Any, name: str) -> list[str]:
    """Checks a parameter that lists strings. An iterator is refused, since it would be empty at the second fit."""
    if isinstance(values, str) or not isinstance(values, Iterable) or iter(values) is values:
        raise InputTypeError(f"{name} is a {type(values).__name__}; give a list of strings")
    if not all(isinstance(value, str) for value in values):
        raise InputTypeError(f"{name} holds something that is not a str; give a list of strings")
    return list(map(str, values))


def as_weights(weights: Any, count: int) -> np.ndarray:
    try:
        checked = np.asarray(1 if weights is None else weights, float)
    except (TypeError, ValueError):
        raise InputTypeError("sample_weight must hold numbers; give one for each text") from None
    if checked.shape not in ((), (count,)):
        raise InputError(f"there are {count:,} texts but sample_weight has the shape {checked.shape}; give one a text")
    if not np.isfinite(checked).all() or (checked < 0).any() or (checked.size and not checked.any()):
        raise InputError("sample_weight has a negative or missing weight, or only zeros; give weights from 0 up")
    return np.full(count, checked)


def check_number(name: str, value: Any, lowest: float, highest: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not lowest <= float(value) <= highest:
        raise InputError(f"{name} is {value!r}; give a number from {lowest:g} to {highest:g}")
    return float(value)


def check_count(name: str, value: Any, lowest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < lowest:
        raise InputError(f"{name} is {value!r}; give a whole number from {lowest} up")
    return int(value)


def _as_column(values: Any, name: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputTypeError(f"expected a list of {name}, not one {type(values).__name__}; put the {name} in a list")
    if getattr(values, "ndim", 1) != 1:  # To iterate over a DataFrame would give the names of its columns.
        table = np.asarray(values, dtype=object)
        if table.shape[1:] != (1,):
            raise InputError(f"expected one column of {name}, not a table of shape {table.shape}; select the column")
        return table[:, 0].tolist()
    return list(values)


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or (isinstance(value, float) and math.isnan(value))
