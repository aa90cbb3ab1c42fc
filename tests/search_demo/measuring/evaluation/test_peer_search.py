"""The expected figures come from an independent implementation of the same measures."""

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
    return read_task(shared_corpora / "annotated" / "kwdlc", "test")


@pytest.mark.parametrize(
    ("peer", "missed", "accidental", "precision"),
    [("MeCab", 4.24, 3.9, 0.939), ("Sudachi", 5.16, 3.5, 0.929), ("Substring", 0, 77.9, 0.930)],
)
def test_keyword_figures(kwdlc, peer, missed, accidental, precision):
    found = figures(kwdlc, KEYWORD_PEERS[peer])
    assert (round(found["missed"], 2), round(found["accidental"], 1)) == (missed, accidental)
    assert found["map"] == pytest.approx(precision, abs=0.002)


@pytest.mark.parametrize(("peer", "mrr"), [("MeCab", 0.915), ("1+2-grams", 0.921), ("Hybrid", 0.929)])
def test_ranking_figures(shared_corpora, peer, mrr):
    task = read_task(shared_corpora / "tasks" / "retrieval" / "jsquad", "test")
    assert round(figures(task, RANKING_PEERS[peer])["mrr"], 3) == mrr
