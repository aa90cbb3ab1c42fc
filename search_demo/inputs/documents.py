"""The sentences of a document to align."""

import re
from pathlib import Path

from indexer.sources.finding import SourceFile
from indexer.sources.options import TextOptions
from indexer.sources.reading import open_source
from indexer.sources.wrapping import unwrap
from morph_analyzer.errors import InputError
from morph_analyzer.files import read_text
from morph_analyzer.files.formats import TABLE_FORMATS, format_of
from morph_analyzer.text.sentences import split_sentences
from search_demo import terminal

# A summary is often a list of points without full stops, whose long lines would pass for wrapped ones.
_RUNS_ON = re.compile(r"[。．][^\s」』）]")


def read_document(path: Path, encoding: str | None) -> list[str]:
    kind = format_of(path.name)
    if kind in (*TABLE_FORMATS, "excel"):
        raise InputError(f"{path} is a table; give a document as text, Markdown, HTML, Word or PDF")
    text = _plain_text(path, encoding) if kind in (None, "text") else _page_text(path, kind, encoding)
    if sentences := split_sentences(text):
        return sentences
    raise InputError(f"{path} is empty; give a document with at least one sentence")


def _plain_text(path: Path, encoding: str | None) -> str:
    text = read_text(path, encoding=encoding)
    joined = unwrap(text) if _RUNS_ON.search(text) else text
    if count := text.count("\n") - joined.count("\n"):
        terminal.message(f"Joined {count:,} of the lines of {path} to the next, as they end inside a sentence")
    return joined


def _page_text(path: Path, kind: str | None, encoding: str | None) -> str:
    source = SourceFile(path, str(path), path.name, kind, path.stat())
    with open_source(source, TextOptions(encoding=encoding), terminal.warning) as opened:
        records = list(opened.records)
    for record in records:
        if record.note:
            terminal.warning(record.note)
    return "\n".join(record.text for record in records)
