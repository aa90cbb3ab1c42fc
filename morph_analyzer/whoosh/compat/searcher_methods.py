"""Lets a `LatticeField` answer `Searcher.suggest` and `Searcher.correct_query`.

Whoosh corrects a word by its edit distance to the field's terms, and gives a field no say in it. That cannot mend a
wrong conversion, and offers any short word for any other. So the two methods are wrapped. The wrappers hand every
other kind of field to the original.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from whoosh.searching import Searcher


def wrap_searcher_method(name: str, wrapper: Callable[..., Any]) -> None:
    """From now on the method calls `wrapper`, with the original method before the searcher and the arguments."""
    original = getattr(Searcher, name)

    @wraps(original)
    def method(searcher: Searcher, *args: Any, **kwargs: Any) -> Any:
        return wrapper(original, searcher, *args, **kwargs)

    setattr(Searcher, name, method)
