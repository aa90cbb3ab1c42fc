"""The sentences of a document to align."""

import re
from pathlib import Path

from indexer.sources.finding import SourceFile
from indexer.sources.wrapping import unwrap
from morph_analyzer.errors import InputError
from morph_analyzer.files import read_text
from morph_analyzer.files.formats import format_of
from morph_analyzer.text.sentences import split_sentences
from search_demo import terminal
from search_demo.inputs.tables import NoTable, RowOptions, read_table_items

# A summary is often a list of points without full stops, whose long lines would pass for wrapped ones.
_RUNS_ON = re.compile(r"[。．][^\s」』）]")


def read_document(path: Path, options: RowOptions) -> list[str]:
    """Returns the sentences of a document, or those of a table's column of text."""
    kind = options.format or format_of(path.name)
    if kind in (None, "text"):
        text = _plain_text(path, options.encoding)
    else:
        text = _other_text(SourceFile(path, str(path), path.name, kind, path.stat()), options)
    if sentences := split_sentences(text):
        return sentences
    raise InputError(f"{path} is empty; give a document with at least one sentence")


def _plain_text(path: Path, encoding: str | None) -> str:
    text = read_text(path, encoding=encoding)
    joined = unwrap(text) if _RUNS_ON.search(text) else text
    if count := text.count("\n") - joined.count("\n"):
        terminal.message(f"Joined {count:,} of the lines of {path} to the next, as they end inside a sentence")
    return joined


def _other_text(source: SourceFile, options: RowOptions) -> str:
    try:
        return "\n".join(item.text for item in read_table_items(source, options, labelled=False))
    except NoTable as prose:
        for record in prose.records:
            if record.note:
                terminal.warning(record.note)
        return "\n".join(record.text for record in prose.records)
