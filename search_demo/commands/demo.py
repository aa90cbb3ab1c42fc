"""`demo`: a tour on the built-in sample."""

from typing import Annotated

import typer

from search_demo import terminal
from search_demo.demo import heading
from search_demo.demo.mining import show_mining
from search_demo.demo.search import show_own_queries, show_search
from search_demo.demo.search_box import show_search_box
from search_demo.demo.words import show_words

PARTS = (show_words, show_search, show_search_box, show_mining)


def demo(
    queries: Annotated[
        list[str] | None, typer.Argument(metavar="QUERY", help="Compare these searches instead of taking the tour.")
    ] = None,
) -> None:
    """See on a built-in sample what the lattice finds that the best path misses. Needs no download."""
    if queries:
        show_own_queries(queries)
        return
    for show_part in PARTS:
        show_part()
    heading("Now with your own text", "After `make demo`, first run: source .venv/bin/activate")
    terminal.result("  whoosh-lattice demo サーバ 駅")
    terminal.result("  whoosh-lattice analyze 大相撲の本場所 --theta 0.3")
    terminal.result("  whoosh-lattice index my-documents/ --index my-index")
    terminal.result("  whoosh-lattice search 京都 --index my-index")
