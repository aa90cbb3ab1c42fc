"""Tells a table from what a failed export leaves in its place: nothing, an error message or an error page."""

import re
from collections.abc import Collection, Sequence

from indexer.sources.finding import SourceFile
from indexer.sources.options import ReadOptions
from indexer.sources.reading import table_start
from indexer.sources.records import REMARK_NAMES, Record, column_names
from morph_analyzer.files import read_text
from morph_analyzer.files.tables import match_columns

# An error message is taken to have fewer lines than this.
MAX_ERROR_RECORDS = 200
_MAX_SHEET_MESSAGE_LINES = 2
_ERROR = re.compile(
    r"\W*(?:\w*(?:error|exception|エラー)|fatal|ora-\d+)(?: ?\d+)? ?[:：(\]]|エラーが発生", re.IGNORECASE
)


def is_failed_workbook(records: Sequence[Record], old_count: int, keeps_a_document: bool) -> bool:
    """Whether all that is left is one sheet with a line or two, which name an error or replace several documents."""
    if len(records) != 1 or records[0].where or records[0].part != records[0].columns.get("sheet"):
        return False
    text = records[0].text
    is_short = len(text.splitlines()) <= _MAX_SHEET_MESSAGE_LINES
    return is_short and (bool(_ERROR.match(text)) or (old_count > 1 and not keeps_a_document))


def is_failed_export(
    file: SourceFile, format_: str, options: ReadOptions, count: int, old_count: int, old_columns: Collection[str]
) -> bool:
    """Judges by its start a table that now has `count` rows, none of them among the `old_count` that it had."""
    if not count and format_ == "json":
        return "".join(read_text(file.place, encoding=options.encoding).split()) != "[]"
    header, rows = table_start(file, format_, options, MAX_ERROR_RECORDS)
    if format_ in ("csv", "tsv") and rows and _is_message(rows, len(header), old_count):
        return True
    if old_columns and 2 * len(match_columns(header, dict.fromkeys(old_columns, ()))) >= len(old_columns):
        return False
    roles = column_names(options)
    texts = options.text_columns or [name for name in roles[2] if name not in REMARK_NAMES]
    if match_columns(header, dict.fromkeys(texts, ())):
        return False
    # The other usual names also occur in a server's error, which is one object: {"name": …, "message": …}.
    named = len(match_columns(header, {best: others for best, *others in roles}))
    return named < (2 if len(header) > 1 else 1) or count == 1 < old_count


def _is_message(rows: list[list[str]], width: int, old_count: int) -> bool:
    """Whether the rows under a header are lines of a message, which fill only the first column or name an error."""
    is_one_column = not any(cell for row in rows for cell in row[1:])
    if _ERROR.match(rows[0][0]):
        return is_one_column or len(rows) == 1
    return is_one_column and width > 1 and len(rows) < old_count
