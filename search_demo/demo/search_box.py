"""What people type into a search box, put to an index of the sample."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

from corpora import SAMPLE_PATH
from indexer import Hit, Index, Results, update_index
from morph_analyzer.search.ranking.bm25 import WEAK
from search_demo import terminal
from search_demo.demo import heading

TYPED = {
    "紅葉京都": "no spaces, and in another order",
    "成田空港から都心まで何分かかりますか？": "a whole question",
    "kuukou": "the input method was off",
    "パン": "also a part of other words",
}

_MOST_DOCUMENTS = 3


def show_search_box() -> None:
    heading(
        "The search box answers whatever people type",
        "A run of text finds all its words, anywhere. When the hits are few, related documents follow with the words "
        "that they lack, and a slip gets a suggestion. Accidents can be hidden, as they are here and on the web page.",
    )
    with sample_index() as index:
        for position, (typed, remark) in enumerate(TYPED.items()):
            if position:
                terminal.result()
            terminal.show(terminal.styled(f"> {typed}", "bold"), terminal.styled(f"  ({remark})", "dim"))
            _show_answer(index.search(typed, limit=_MOST_DOCUMENTS, min_weight=WEAK))


@contextmanager
def sample_index() -> Iterator[Index]:
    with TemporaryDirectory(prefix="whoosh-lattice-") as folder:
        update_index(folder, SAMPLE_PATH)
        with Index(folder) as index:
            yield index


def _show_answer(results: Results) -> None:
    if results.suggestion:
        terminal.show("  did you mean ", terminal.styled(results.suggestion, "bold green"))
    for hit in results.hits:
        _show_title("hit", hit)
    for hit in results.related:
        _show_title("related", hit)
    if results.hidden:
        terminal.show(terminal.styled(f"  weak matches hidden: {results.hidden}", "dim"))


def _show_title(kind: str, hit: Hit) -> None:
    title = terminal.styled(hit.title, marks=hit.title_marks, mark_style="bold yellow")
    missing = f"  missing: {' '.join(hit.missing)}" if hit.missing else ""
    terminal.show(f"  {kind:<8} ", title, terminal.styled(missing, "dim"))
