"""Tells a table from what a failed export leaves in its place: nothing, an error message or an error page."""

from collections.abc import Collection

from indexer.sources.finding import SourceFile
from indexer.sources.options import ReadOptions
from indexer.sources.reading import table_header
from indexer.sources.records import REMARK_NAMES, column_names
from morph_analyzer.files import read_text
from morph_analyzer.files.tables import match_columns

# An error message is taken to have fewer lines than this.
MAX_ERROR_RECORDS = 200


def is_failed_export(
    file: SourceFile, format_: str, options: ReadOptions, count: int, old_count: int, old_columns: Collection[str]
) -> bool:
    """Judges by its header a table that now has `count` rows, none of them among the `old_count` that it had."""
    if not count and format_ == "json":
        return "".join(read_text(file.place, encoding=options.encoding).split()) != "[]"
    header = table_header(file, format_, options)
    if old_columns and 2 * len(match_columns(header, dict.fromkeys(old_columns, ()))) >= len(old_columns):
        return False
    roles = column_names(options)
    texts = options.text_columns or [name for name in roles[2] if name not in REMARK_NAMES]
    if match_columns(header, dict.fromkeys(texts, ())):
        return False
    # The other usual names also occur in a server's error, which is one object: {"name": …, "message": …}.
    named = len(match_columns(header, {best: others for best, *others in roles}))
    return named < (2 if len(header) > 1 else 1) or count == 1 < old_count
