"""Makes a hit of a document: its snippet, and what to mark in that, in its title and in its columns."""

from indexer.cells import Layout
from indexer.searching.base_snapshot import BaseSnapshot
from indexer.searching.cell_matches import matched_cells
from indexer.searching.queries import TEXT_FIELDS, found_in_field
from indexer.searching.results import Hit
from indexer.searching.views import is_view
from morph_analyzer.search.ranking.tree import Node, TextQuery
from morph_analyzer.search.snippets.excerpts import excerpt
from morph_analyzer.search.snippets.marks import Marks, Sought
from morph_analyzer.search.snippets.matches import Match, marked_ranges
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.search.snippets.snippet import SNIPPET_CHARACTERS


class HitMaker:
    def __init__(self, snapshot: BaseSnapshot, query: Node) -> None:
        self._snapshot, self._text = snapshot, snapshot.text
        in_titles, self._found = (found_in_field(snapshot.collection, query, name) for name in TEXT_FIELDS)
        self._in_titles, self._in_texts = Sought(in_titles), Sought(self._found)
        self._model = self._text.language.engine.model.name
        # The field `text` holds the title too. That counts for its marks if a word is not sought in `title` itself.
        leaves = [leaf for leaf, _ in query.leaves() if isinstance(leaf, TextQuery)]
        in_title = {leaf.text for leaf in leaves if leaf.fieldname == "title"}
        self._has_title_cell = any(is_view(leaf.fieldname) or leaf.text not in in_title for leaf in leaves)

    def hit(self, number: int, score: float, is_weak: bool) -> Hit:
        """If a row's text does not match, its snippet is from the cell that matches best."""
        card, title, text = self._snapshot.shown(number)
        snippet, marks, place = excerpt(text, self._in_texts.marks(number, text), SNIPPET_CHARACTERS, self._model)
        title_marks = marked_ranges(self._in_titles, number, title)
        columns, page = card.all_columns(self._snapshot.dates), card.page_at(place)
        if not card.layout:
            return Hit(card.id, title, score, snippet, marks, title_marks, columns, is_weak=is_weak, page=page)

        layout = Layout.unpacked(card.layout)
        text_name = ", ".join(layout.texts) or "text"
        cells = matched_cells(self._found, self._text.source, number, card, title if self._has_title_cell else None)
        if cells and cells[0].is_title:
            marked = [Match(start, end, "", "", 1) for start, end in title_marks]
            title_marks = Marks([*marked, *cells.pop(0).matches]).ranges()
        matched = [layout.title or "title"] * bool(title_marks) + [text_name] * bool(marks)
        snippet_column = text_name if snippet else None
        if cells and not marks:
            best = max(cells, key=lambda cell: sum(match.weight * len(match.word) for match in cell.matches))
            snippet, marks, _ = excerpt(DividedText(best.text), Marks(best.matches), SNIPPET_CHARACTERS, self._model)
            snippet_column = best.column
        column_marks = {cell.column: Marks(cell.matches).ranges() for cell in cells}
        return Hit(
            card.id,
            title,
            score,
            snippet,
            marks,
            title_marks,
            columns,
            is_weak=is_weak,
            page=page,
            matched_columns=(*matched, *column_marks),
            snippet_column=snippet_column,
            column_marks=column_marks,
        )
