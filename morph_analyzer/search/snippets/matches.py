"""What a query seeks in a field, and its matches as objects, for explanations and for Whoosh's highlighter."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.kinds import describe_kinds
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import Node, TextQuery
from morph_analyzer.search.snippets.marks import Marks, Sought
from morph_analyzer.search.snippets.offsets import DividedText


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


def sought_in(leaves: Iterable[TextQuery], field: Field) -> Sought:
    return Sought(word for leaf in leaves for word in leaf.find_words(field.language, field.source))


def marked_ranges(sought: Sought, document: int, text: str) -> tuple[tuple[int, int], ...]:
    """Returns the start and end of everything to mark in the whole of a document's text."""
    if not sought.occurs_in(document):
        return ()
    divided = DividedText(text)
    return sought.marks(document, divided).ranges(divided)


def matches_in_documents(sought: Sought, texts: Mapping[int, str]) -> dict[int, list[Match]]:
    """Returns the matches in each text, in order. They may overlap.

    `texts` are the field's values by document number. One may be only the start of what was indexed, and the matches
    beyond its end are then left out.
    """
    return {
        number: matches_in(sought, number, DividedText(text)) if sought.occurs_in(number) else []
        for number, text in texts.items()
    }


def matches_in(sought: Sought, document: int, text: DividedText) -> list[Match]:
    rows = sought.matches(document, text)
    return sorted({Match(start, end, word, describe_kinds(kinds), weight) for start, end, word, kinds, weight in rows})


def matches_in_text(leaves: Iterable[TextQuery], language: Language, text: str) -> list[Match]:
    """Returns the matches in a text that is not in an index, by indexing it in memory."""
    return matches_in_documents(sought_in(leaves, _field_of(language, text)), {0: text})[0]


@lru_cache(maxsize=2)
def _field_of(language: Language, text: str) -> Field:
    return Field(language, MemorySource([language.invert(text)]))


def visible_marks(matches: Iterable[Match]) -> list[Match]:
    """Returns what to mark: the matches in order, without accidents, and with those that touch merged into one."""
    matches = list(matches)
    kinds = {(match.start, match.word): match.kind for match in sorted(matches, key=lambda match: match.end)}
    rows = Marks(matches).rows()
    return [Match(start, end, word, kinds[start, word], weight) for start, end, word, _, weight in rows]
