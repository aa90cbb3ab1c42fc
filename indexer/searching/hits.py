"""Makes a hit of a document: its snippet, and what to mark in that, in its title and in its columns."""

from dataclasses import replace

from indexer.cells import Layout
from indexer.schema import Card
from indexer.searching.cell_matches import matched_cells
from indexer.searching.queries import TEXT_FIELDS, found_in_field
from indexer.searching.results import Hit
from indexer.searching.snapshot import Snapshot
from morph_analyzer.search.ranking.tree import Node
from morph_analyzer.search.snippets.excerpts import excerpt
from morph_analyzer.search.snippets.marks import Marks, Sought
from morph_analyzer.search.snippets.matches import Match, marked_ranges
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.search.snippets.snippet import SNIPPET_CHARACTERS


class HitMaker:
    def __init__(self, snapshot: Snapshot, query: Node) -> None:
        self._snapshot = snapshot
        in_titles, self._found = (found_in_field(snapshot.collection, query, name) for name in TEXT_FIELDS)
        self._in_titles, self._in_texts = Sought(in_titles), Sought(self._found)
        self._model = snapshot.commit.schema["text"].language.engine.model.name

    def hit(self, number: int, score: float, is_weak: bool) -> Hit:
        card, title, text = self._snapshot.shown(number)
        snippet, marks, place = excerpt(text, self._in_texts.marks(number, text), SNIPPET_CHARACTERS, self._model)
        title_marks = marked_ranges(self._in_titles, number, title)
        columns = card.all_columns(self._snapshot.commit.dates)
        hit = Hit(
            card.id, title, score, snippet, marks, title_marks, columns, is_weak=is_weak, page=card.page_at(place)
        )
        return self._with_cells(hit, number, card) if card.layout else hit

    def _with_cells(self, hit: Hit, number: int, card: Card) -> Hit:
        """Says which columns of a row match. If its text does not, the snippet is from the cell that matches best."""
        layout = Layout.unpacked(card.layout)
        text_name = ", ".join(layout.texts) or "text"
        snippet, marks, snippet_column = hit.snippet, hit.marks, text_name if hit.snippet else None
        cells = matched_cells(self._found, self._snapshot.text.source, number, card, hit.title)
        others = [cell for cell in cells if not cell.is_title]
        title_marks = hit.title_marks
        if len(others) < len(cells):  # The query may have named the title's column.
            marked = [Match(start, end, "", "", 1) for start, end in title_marks]
            title_marks = Marks([*marked, *cells[0].matches]).ranges()
        if others and not marks:
            best = max(others, key=lambda cell: sum(match.weight * len(match.word) for match in cell.matches))
            snippet, marks, _ = excerpt(DividedText(best.text), Marks(best.matches), SNIPPET_CHARACTERS, self._model)
            snippet_column = best.column
        matched = [layout.title or "title"] * bool(title_marks) + [text_name] * bool(hit.marks)
        return replace(
            hit,
            snippet=snippet,
            marks=marks,
            title_marks=title_marks,
            matched_columns=(*matched, *(cell.column for cell in others)),
            snippet_column=snippet_column,
            column_marks={cell.column: Marks(cell.matches).ranges() for cell in others},
        )
