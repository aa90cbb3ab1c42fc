"""Joins the pages of a PDF, or the slides of a presentation, into one text, and remembers where each starts."""

import re
from collections.abc import Callable, Sequence
from itertools import islice

from indexer.sources.records import Record

_VISIBLE = re.compile(r"\S")


def from_pages(pages: Sequence[str], respace: Callable[[str], str] = str) -> Record:
    """`respace` may change the white space of the joined text, and nothing else. Empty pages must be in the list."""
    text = respace("\n".join(filter(None, pages))).strip()
    visible = (found.start() for found in _VISIBLE.finditer(text))
    starts, place = [], next(visible, len(text))
    for page in pages:
        starts.append(place)
        if count := sum(map(len, page.split())):
            place = next(islice(visible, count - 1, None), len(text))
    return Record("", text, page_starts=tuple(starts))
