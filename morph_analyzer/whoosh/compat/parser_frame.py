"""Finds out whether Whoosh's parser took a star off the text that it hands to a field.

`QueryParser.term_query` knows that 研* is a prefix, but gives a self-parsing field only 研, and calls no hook that sees
more. A parser plugin could do it, but the field must work under a parser that its user has already set up. So the
field reads the parser's own argument from the call stack.
"""

import inspect
from typing import Any

from whoosh.qparser import QueryParser


def wanted_query_class() -> Any:
    """Returns the class that the calling parser would have built, such as `Prefix`; None if no parser is calling."""
    frame = inspect.currentframe()
    while frame and frame.f_code is not QueryParser.term_query.__code__:
        frame = frame.f_back
    return frame.f_locals.get("termclass") if frame else None
