"""Finds out whether Whoosh's parser saw a star after the text that it hands to a field, or a NOT before it.

`QueryParser.term_query` knows that 研* is a prefix, but gives a self-parsing field only 研, and calls no hook that sees
more. A parser plugin could do it, but the field must work under a parser that its user has already set up. So the
field reads the parser's own variables from the call stack.
"""

import inspect
from collections.abc import Iterator
from types import CodeType, FrameType
from typing import Any

from whoosh.qparser import AndNotGroup, BinaryGroup, NotGroup, QueryParser, Wrapper


def wanted_query_class() -> Any:
    """Returns the class that the calling parser would have built, such as `Prefix`; None if no parser is calling."""
    return next((call.get("termclass") for call in calls_of(QueryParser.term_query.__code__)), None)


def is_being_excluded() -> bool:
    """Whether the text stands under an odd number of NOT and ANDNOT."""
    negations = [isinstance(call["self"], NotGroup) for call in calls_of(Wrapper.query.__code__)]
    # Once the left operand's query `qa` exists, it is the right one that is being built.
    negations += [
        isinstance(call["self"], AndNotGroup) and "qa" in call for call in calls_of(BinaryGroup.query.__code__)
    ]
    return sum(negations) % 2 == 1


def calls_of(function: CodeType) -> Iterator[dict[str, Any]]:
    """Yields the local variables of each call of the function that is under way, innermost first."""
    return (frame.f_locals for frame in frames() if frame.f_code is function)


def frames() -> Iterator[FrameType]:
    """Yields the calls that are under way, innermost first."""
    frame = inspect.currentframe()
    frame = frame and frame.f_back  # A generator that held its own frame would keep its callers' objects alive.
    while frame:
        yield frame
        frame = frame.f_back
