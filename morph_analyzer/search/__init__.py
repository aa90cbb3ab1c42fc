"""What a query finds and how it ranks, for any store of postings. Nothing here imports Whoosh.

The folders, lowest first: postings, indexing, language, spelling, ranking, snippets, sparse.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from morph_analyzer.search.sparse.encoder import SparseEncoder

__all__ = ["SparseEncoder"]


def __getattr__(name: str) -> Any:
    # Every module of the core imports this package first, and few of their users need the encoder.
    if name == "SparseEncoder":
        from morph_analyzer.search.sparse.encoder import SparseEncoder

        return SparseEncoder
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
