"""Checks of the arguments that every entry point shares."""

import math
from numbers import Real

from morph_analyzer.errors import InputError, InputTypeError


def check_text(text: object) -> str:
    if type(text) is str:
        return text
    if isinstance(text, str):
        return str.__str__(text)[:]
    cure = "decode it first, as in data.decode('utf-8')" if isinstance(text, bytes | bytearray) else "pass a string"
    raise InputTypeError(f"the text must be str, not {type(text).__name__}; {cure}")


def check_theta(theta: object) -> float:
    return _number("theta", theta, math.inf, "0 or more; 1 gives probabilities, and inf the best path")


def check_floor(floor: object) -> float:
    return _number("floor", floor, 1, "a probability, from 0 to 1")


def check_min_weight(weight: object) -> float:
    return _number("min_weight", weight, 1, "a probability, from 0 to 1; 0.02 leaves out most accidental matches")


def check_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputTypeError(f"{name} is {value!r:.40}, but must be True or False")
    return value


def _number(name: str, value: object, highest: float, expected: str) -> float:
    # Listing float first lets most calls skip the slow isinstance test against Real.
    if not isinstance(value, (float, Real)) or isinstance(value, bool):
        raise InputTypeError(f"{name} is {value!r:.40}, but must be a number: {expected}")
    try:
        number = float(value)
    except OverflowError:
        number = -math.inf if value < 0 else math.inf
    if not 0 <= number <= highest:
        message = f"{name} is {number:g}, but must be {expected}"
        raise InputError(message, key="negative" if highest == math.inf else "not_weight", name=name)
    return number
