"""The one route from the occurrences that a query finds to matches in a text, and from those to what is marked."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.kinds import describe_kinds
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.postings.units import Units
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import Node, TextQuery
from morph_analyzer.text.folding import FoldedText

# Beside a match this many times likelier, another of the same word is an accident: 京都 in 東京都から京都へ.
_ACCIDENT_RATIO = 100


class Match(NamedTuple):
    """One place where a query matches a text."""

    start: int
    end: int
    word: str  # what was sought
    kind: str  # "literal", or "synonym" and the names of variants, joined by "+"
    weight: float  # the probability that words start and end there


def text_leaves(query: Node, fieldname: str) -> list[TextQuery]:
    """Returns the parts of a query that seek some text in that field."""
    leaves = (leaf for leaf, _ in query.leaves())
    return list(dict.fromkeys(leaf for leaf in leaves if isinstance(leaf, TextQuery) and leaf.fieldname == fieldname))


def matches_in_documents(leaves: Iterable[TextQuery], field: Field, texts: Mapping[int, str]) -> dict[int, list[Match]]:
    """Returns the matches in each text, in order. They may overlap.

    `texts` are the field's values by document number. One may be only the start of what was indexed, and the matches
    beyond its end are then left out.
    """
    words = [word for leaf in leaves for word in leaf.find_words(field.language, field.source)] if texts else []
    matches = {}
    for number, text in texts.items():
        rows = [(word, *row) for word, found in words for row in found.rows_in(number)]
        units = Units(FoldedText(text if rows else ""))
        matches[number] = sorted(
            {
                Match(*units.source_range(position, position + span), word, describe_kinds(kinds), weight)
                for word, position, span, kinds, weight in rows
                if position < position + span <= units.count
            }
        )
    return matches


def matches_in_text(leaves: Iterable[TextQuery], language: Language, text: str) -> list[Match]:
    """Returns the matches in a text that is not in an index, by indexing it in memory."""
    return matches_in_documents(leaves, _field_of(language, text), {0: text})[0]


@lru_cache(maxsize=2)
def _field_of(language: Language, text: str) -> Field:
    return Field(language, MemorySource([language.invert(text)]))


def visible_marks(matches: Iterable[Match]) -> list[Match]:
    """Returns what to mark: the matches in order, without accidents, and with those that touch merged into one."""
    matches = sorted(matches, key=lambda match: (match.start, -match.end))
    best: dict[str, float] = defaultdict(float)
    for match in matches:
        best[match.word] = max(best[match.word], match.weight)
    marks: list[Match] = []
    for match in matches:
        if match.start == match.end or match.weight * _ACCIDENT_RATIO < best[match.word]:
            continue
        if marks and match.start <= marks[-1].end:
            last = marks[-1]
            weight = last.weight + match.weight if match.end > last.end else max(last.weight, match.weight)
            marks[-1] = last._replace(end=max(last.end, match.end), weight=weight)
        else:
            marks.append(match)
    return marks
