"""Hits and related documents, as a terminal shows them."""

from collections.abc import Sequence

from indexer import Hit
from indexer.cells import SHEET, cell_text
from indexer.schema import FILE_COLUMNS
from search_demo import terminal

_UNSHOWN = {*FILE_COLUMNS, *(f"file_{name}" for name in FILE_COLUMNS), SHEET}
_MOST_COLUMNS, _LONGEST_CELL = 8, 40


def show_hits(hits: Sequence[Hit], offset: int = 0, sorted_by: str | None = None) -> None:
    for rank, hit in enumerate(hits, offset + 1):
        _show_hit(f"{rank}.", hit, sorted_by)


def show_related(related: Sequence[Hit]) -> None:
    """Shows them under their own heading and with no rank, since they are not hits."""
    if related:
        terminal.show(terminal.styled("Related, but not matching the whole query:", "bold cyan"))
        terminal.result()
    for hit in related:
        _show_hit(" -", hit, None)


def _show_hit(marker: str, hit: Hit, sorted_by: str | None) -> None:
    # A related document is scored for another query, so its score cannot be compared with those of the hits.
    details = [f"score {hit.score:.3g}"] * bool(hit.score and hit.missing is None)
    details += [f"page {hit.page}"] * bool(hit.page)
    details += ["weak match"] * hit.is_weak + [hit.id] * bool(hit.title)
    if sorted_by and sorted_by in hit.columns:
        details.append(f"{sorted_by} {hit.columns[sorted_by]}")
    title = terminal.styled(_one_line(hit.title or hit.id), "bold", hit.title_marks)
    terminal.show(f"{marker} ", title, terminal.styled(_one_line("  " + "  ".join(details)), "dim"))
    is_from_cell = hit.snippet_column in (hit.column_marks or {})
    if hit.snippet or hit.matched_columns is None:
        label = _one_line(f"{hit.snippet_column}: ") if is_from_cell else ""
        terminal.show("   ", terminal.styled(label, "dim"), terminal.styled(hit.snippet, marks=hit.marks))
    _show_columns(hit, is_record=is_from_cell or not hit.snippet)
    if hit.missing:
        terminal.show(terminal.styled(_one_line(f"   missing: {' '.join(hit.missing)}"), "yellow"))
    for reason in hit.explanation or ():
        terminal.show(
            terminal.styled(_one_line(f"   {reason.field}: {reason.query} scores {reason.score:.3g}"), "cyan")
        )
        for word in reason.words:
            how = "" if word.kind == "literal" else f" for {word.word} ({word.kind})"
            times = "1 time" if word.count == 1 else f"{word.count:,} times"
            terminal.result(_one_line(f"     {word.text}{how}: {times}, weight {word.weight:.3g}"))
    terminal.result()


def _show_columns(hit: Hit, is_record: bool) -> None:
    """Shows the other cells that match; and the first few of the rest, if no text says what the row is."""
    marks, pieces = hit.column_marks or {}, []
    others = (
        [name for name in hit.columns if name not in _UNSHOWN] if is_record and hit.column_marks is not None else []
    )
    for name in dict.fromkeys([*others[:_MOST_COLUMNS], *marks]):
        text = _one_line(cell_text(hit.columns.get(name, hit.id)))
        if name != hit.snippet_column and text != hit.title:
            shown = text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"
            ranges = [(start, end) for start, end in marks.get(name, ()) if end <= _LONGEST_CELL]
            pieces += [terminal.styled(_one_line(f"  {name}: "), "dim"), terminal.styled(shown, marks=ranges)]
    if pieces:
        terminal.show(" ", *pieces)


def _one_line(text: str) -> str:
    return text.replace("\n", " ")
