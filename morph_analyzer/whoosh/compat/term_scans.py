"""Keeps the field's internal terms out of Whoosh's `TermRange`, `Wildcard` and `Regex`.

Those walk the field's terms from the very first, and ask the field nothing about where to start. So `[TO c]` would take
in the term that every document has. They do pass each term through the field's `to_bytes` before they use it, and skip
one that it refuses. Readers call `to_bytes` too, so the field must look at the call stack to know when to refuse.
"""

from whoosh.query import MultiTerm, Query

from morph_analyzer.search.postings import terms
from morph_analyzer.whoosh.compat.parser_frame import frames

_SCANS = (MultiTerm.matcher.__code__, Query.existing_terms.__code__)


def refuse_if_scanned(term: bytes) -> None:
    """Raises ValueError for an internal term that one of Whoosh's queries has come across."""
    if b"" < term < terms.FIRST_WORD and any(frame.f_code in _SCANS for frame in frames()):
        raise ValueError(f"{term!r} is not a word")
