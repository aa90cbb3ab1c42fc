"""Syntax from other search boxes, which ours reads as text."""

import re

# The first group passes over quotations, in which everything is meant as it is written.
_SMALL_OPERATOR = re.compile(
    r"""("[^"]*"|“[^”]*”|「[^」]*」|『[^』]*』)|(?<=\s)(or|and|not|ｏｒ|ａｎｄ|ｎｏｔ)(?=\s+\S)""", re.IGNORECASE
)


def with_capital_operators(query: str) -> str | None:
    """Returns 織田 OR 豊臣 for 織田 or 豊臣, or None if the query has no operator in small letters."""
    capitals = _SMALL_OPERATOR.sub(lambda found: found[1] or found[2].upper(), query)
    return capitals if capitals != query else None
