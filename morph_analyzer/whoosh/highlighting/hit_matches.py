"""Where a query matches documents of an index, read from their postings and not by analysing their text again."""

from collections.abc import Mapping
from typing import Any

from morph_analyzer.text.folding import FoldedText
from morph_analyzer.whoosh.highlighting.matches import sought_leaves
from morph_analyzer.whoosh.postings.sources import index_source
from morph_analyzer.whoosh.postings.units import Units
from morph_analyzer.whoosh.queries.base import Match, field_language
from morph_analyzer.whoosh.spelling.kinds import describe_kinds


def find_hit_matches(query: Any, searcher: Any, fieldname: str, texts: Mapping[int, str]) -> dict[int, list[Match]]:
    """What `find_matches` gives for each text. `texts` are the field's values, by document number.

    A text may be only the start of what was indexed; matches beyond it are left out.
    """
    language, source = field_language(searcher.schema[fieldname], fieldname), index_source(searcher, fieldname)
    rows: dict[int, list[tuple[str, int, int, int, float]]] = {number: [] for number in texts}
    for leaf in dict.fromkeys(sought_leaves(query)) if texts else ():
        if leaf.fieldname == fieldname:
            for word, found in leaf._find_words(language, source):
                for number in texts:
                    rows[number] += [(word, *row) for row in found.rows_in(number)]
    return {number: _in_text(text, rows[number]) if rows[number] else [] for number, text in texts.items()}


def _in_text(text: str, rows: list[tuple[str, int, int, int, float]]) -> list[Match]:
    units = Units(FoldedText(text))
    return sorted(
        {
            Match(*units.source_range(position, position + span), word, describe_kinds(kinds), weight)
            for word, position, span, kinds, weight in rows
            if position < position + span <= units.count
        }
    )
