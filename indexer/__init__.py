"""Files in, Whoosh index out; and searching it. See docs/indexing.md."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from indexer.document import Document
    from indexer.searching.index import Index
    from indexer.searching.results import Hint, Hit, Info, MatchedWord, Reason, Results
    from indexer.sources.options import ReadOptions
    from indexer.summary import Summary
    from indexer.updating import update_index
    from indexer.upkeep import check_index, delete_documents, optimize_index, rebuild_index
    from indexer.writing_records import update_records

__all__ = [
    "Document",
    "Hint",
    "Hit",
    "Index",
    "Info",
    "MatchedWord",
    "ReadOptions",
    "Reason",
    "Results",
    "Summary",
    "check_index",
    "delete_documents",
    "optimize_index",
    "rebuild_index",
    "update_index",
    "update_records",
]

# Imported when first used: a process that only searches never loads what writes, nor a worker what searches.
_HOMES = {
    "Document": "document",
    "Index": "searching.index",
    "ReadOptions": "sources.options",
    "Summary": "summary",
    "update_index": "updating",
    "update_records": "writing_records",
    **dict.fromkeys(("Hint", "Hit", "Info", "MatchedWord", "Reason", "Results"), "searching.results"),
    **dict.fromkeys(("check_index", "delete_documents", "optimize_index", "rebuild_index"), "upkeep"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
