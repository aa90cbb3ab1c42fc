from typing import Annotated

import typer

from indexer import delete_documents
from morph_analyzer.errors import InputError
from search_demo import terminal
from search_demo.commands import _index_options as flags


def delete(
    folder: flags.IndexFolder,
    ids: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="A file's id is its path.")] = None,
    source: Annotated[
        list[str] | None, typer.Option(metavar="PATH", help="All that came from this file or folder; repeatable.")
    ] = None,
) -> None:
    """Delete documents from an index.

    The sources are not touched, so indexing them again brings the documents back.
    """
    if not ids and not source:
        raise InputError("nothing to delete; give ids, or --source PATH")
    terminal.result(f"deleted {flags.counted(delete_documents(folder, ids or (), sources=source or ()), 'document')}")
