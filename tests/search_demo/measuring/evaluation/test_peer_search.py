"""The peers' figures on the dev splits, which move only if a measure or a peer does.

They were recorded from this code, when it agreed with an independent implementation on the test splits.
"""

import pytest

from morph_analyzer.extras import MissingExtra
from search_demo.measuring.evaluation.peer_search import KEYWORD_PEERS, RANKING_PEERS
from search_demo.measuring.evaluation.task import read_task


def figures(task, load):
    try:
        index = load()
    except MissingExtra as error:
        pytest.skip(str(error))
    return task.measure(task.documents, task.queries, index(task.documents)).figures


@pytest.fixture(scope="module")
def kwdlc(shared_corpora):
    return read_task(shared_corpora / "annotated" / "kwdlc", "dev")


@pytest.mark.parametrize(
    ("peer", "missed", "accidental", "precision"),
    [("MeCab", 4.59, 3.8, 0.945), ("Sudachi", 5.26, 3.4, 0.943), ("Substring", 0, 65.4, 0.935)],
)
def test_keyword_figures(kwdlc, peer, missed, accidental, precision):
    found = figures(kwdlc, KEYWORD_PEERS[peer])
    assert (round(found["missed"], 2), round(found["accidental"], 1)) == (missed, accidental)
    assert found["map"] == pytest.approx(precision, abs=0.002)


@pytest.mark.parametrize(("peer", "mrr"), [("MeCab", 0.920), ("1+2-grams", 0.930), ("Hybrid", 0.938)])
def test_ranking_figures(shared_corpora, peer, mrr):
    task = read_task(shared_corpora / "tasks" / "retrieval" / "jsquad", "dev")
    assert round(figures(task, RANKING_PEERS[peer])["mrr"], 3) == mrr
