"""Suggestions for "Did you mean": a query as it was typed, with its slips mended."""

import heapq
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from morph_analyzer.search.ranking.bm25 import Scores
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.proximity import NearPhrase
from morph_analyzer.search.ranking.tree import Node, TextQuery
from morph_analyzer.search.ranking.words import WordPattern, WordPrefix
from morph_analyzer.search.spelling.slips.speller import Slip, Speller

# A query that seeks more characters than this was pasted, not typed, and gets no suggestion.
MAX_MENDED_CHARACTERS = 200
# Each try runs a whole query.
_MOST_TRIES = 10
_LEAST_SCORE = 1e-12


def suggestions(
    collection: Collection,
    typed: str,
    parse: Callable[[str], Node | None],
    scores: Callable[[Node], Scores] | None = None,
) -> Iterator[str]:
    """Yields the corrected queries that have hits, best first. Operators, field names and quotes stay as they are.

    Weak hits do not count. A caller that filters the hits gives its own `scores`, in place of the collection's.
    """
    query = parse(typed)
    for mended in mendings(collection, [leaf for leaf, _ in query.leaves()] if query else []):
        corrected = rewritten(typed, mended)
        node = parse(corrected) if corrected != typed else None
        if node and not (scores or collection.scores)(node).is_weak.all():
            yield corrected


def mendings(collection: Collection, leaves: Iterable[Node]) -> Iterator[dict[str, str]]:
    """Yields the likeliest ways to mend all the leaves' slips. Each maps the texts that have slips to new ones."""
    fieldnames: dict[str, dict[str, None]] = defaultdict(dict)
    for leaf in leaves:
        if isinstance(leaf, TextQuery) and (text := mendable_text(leaf)):
            fieldnames[text][leaf.fieldname] = None
    if sum(map(len, fieldnames)) > MAX_MENDED_CHARACTERS:
        return
    slips: list[tuple[str, Slip]] = []
    for text, names in fieldnames.items():
        if fields := list(filter(None, map(collection.indexed_words, names))):
            slips += [(text, slip) for slip in Speller(fields).slips(text)]
    for choice in _best_choices([slip for _, slip in slips]) if slips else ():
        mended: dict[str, str] = {}
        # From the right, so that the places of the other slips still hold.
        for (text, slip), meant in reversed(list(zip(slips, choice, strict=True))):
            so_far = mended.get(text, text)
            mended[text] = so_far[: slip.start] + meant + so_far[slip.end :]
        yield mended


def mendable_text(leaf: TextQuery) -> str:
    """Returns what was typed for a leaf, or "" for a prefix or a pattern, which need not be a word."""
    if isinstance(leaf, WordPrefix | WordPattern):
        return ""
    return leaf.text.rpartition("~")[0] if isinstance(leaf, NearPhrase) else leaf.text


def rewritten(typed: str, mended: Mapping[str, str]) -> str:
    return texts_pattern(mended).sub(lambda found: mended[found[0]], typed)


def texts_pattern(texts: Iterable[str]) -> re.Pattern[str]:
    """Returns a pattern for the places in a typed query where one of the texts is a whole term, not a field name."""
    any_text = "|".join(map(re.escape, sorted(texts, key=len, reverse=True)))
    return re.compile(rf"(?<![\w*＊])(?:{any_text})(?![\w*＊]|[:：]\S)")


def _best_choices(slips: list[Slip]) -> list[tuple[str, ...]]:
    choices: list[tuple[float, tuple[str, ...]]] = [(0.0, ())]
    for slip in slips:
        longer = [
            (total + math.log(score + _LEAST_SCORE), (*choice, text))
            for total, choice in choices
            for text, score in slip.meant
        ]
        choices = heapq.nlargest(_MOST_TRIES, longer)
    return [choice for _, choice in choices]
