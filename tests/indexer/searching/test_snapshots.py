import gc
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from collections_on_disk import sample_records, save

from indexer import Index, delete_documents, optimize_index, update_index
from indexer.searching import snapshot
from indexer.searching.search import Search

pytestmark = pytest.mark.folder_only("they are about files and their segments")

WAIT = 20  # seconds, which only a failing test uses up


@pytest.fixture
def index(docs, folder):
    rows = [{"id": str(number), "text": "京都の寺", "料金": number} for number in range(30)]
    update_index(folder, save(docs / "a.jsonl", rows))
    with Index(folder) as opened:
        yield opened


@pytest.fixture
def paused(index, monkeypatch):
    """Starts a search that stops before it reads its documents. Calling the fixture resumes it, for its results."""
    has_stopped, may_go_on, hits = threading.Event(), threading.Event(), Search.hits

    def stopping(*arguments):
        if not has_stopped.is_set():
            has_stopped.set()
            assert may_go_on.wait(WAIT)
        return hits(*arguments)

    monkeypatch.setattr(Search, "hits", stopping)
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(index.search, "京都", sort="料金")
        assert has_stopped.wait(WAIT)
        yield lambda: may_go_on.set() or future.result()
        may_go_on.set()


def mapped_segments(folder):
    return {line.split("/")[-1] for line in Path("/proc/self/maps").read_text().splitlines() if str(folder) in line}


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="needs Linux's list of mapped files")
def test_a_search_keeps_its_commit_while_others_go_on_and_then_lets_go_of_it(index, folder, paused):
    gc.disable()
    try:
        delete_documents(folder, "0")
        optimize_index(folder)
        assert index.search("京都", sort="料金").hits[0].id == "1"
        assert len(mapped_segments(folder)) == 2
        assert paused().hits[0].id == "0"
        assert len(mapped_segments(folder)) == 1
        index.close()
        assert not mapped_segments(folder)
    finally:
        gc.enable()


def test_closing_leaves_a_running_search_its_files(index, paused):
    index.close()
    assert paused().total == index.search("京都").total == 30


def test_a_commit_opens_only_its_new_segment(index, docs, folder, monkeypatch):
    opened, real = [], snapshot.open_segment
    monkeypatch.setattr(snapshot, "open_segment", lambda *given: opened.append(given[2].doc_count()) or real(*given))
    assert index.search("京都", where=["料金<3"]).total == 3
    delete_documents(folder, "1")
    update_index(folder, save(docs / "b.jsonl", [{"id": "new", "text": "京都", "料金": -1}]))
    assert [hit.id for hit in index.search("京都", where=["料金<3"], sort="料金").hits] == ["new", "0", "2"]
    assert (index.document("1"), opened) == (None, [1])


def test_threads_see_whole_commits_while_a_writer_works(index, docs, folder):
    is_done = threading.Event()

    def search():
        while not is_done.is_set():
            results = index.search("京都", limit=None, sort="料金", count=["料金"])
            assert results.total == len(results.hits) == sum(count for _, count in results.counts["料金"]) == 30
            is_done.wait(0.005)

    with ThreadPoolExecutor(4) as pool:
        searches = [pool.submit(search) for _ in range(4)]
        try:
            for turn in range(5):
                rows = [{"id": str(n), "text": "京都の寺", "料金": n + (n < 3 * turn) * turn} for n in range(30)]
                update_index(folder, save(docs / "a.jsonl", rows))
            optimize_index(folder)
        finally:
            is_done.set()
    for each in searches:
        each.result()


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_child_forked_while_threads_search_gets_the_same_answers(docs, folder):
    update_index(folder, save(docs / "a.jsonl", sample_records()))
    queries = [record["title"] for record in sample_records(24)]
    expected, index, is_done = Index(folder).search(queries[0], sort="title"), Index(folder), threading.Event()

    def search():
        while not is_done.is_set():
            for query in queries:
                index.search(query, sort="title")
            index.close()

    with ThreadPoolExecutor(2) as pool:
        searches = [pool.submit(search) for _ in range(2)]
        try:
            for _ in range(6):
                if not (child := os.fork()):
                    try:
                        signal.signal(signal.SIGALRM, signal.SIG_DFL)
                        signal.alarm(WAIT)
                        os._exit(index.search(queries[0], sort="title") != expected)
                    finally:
                        os._exit(2)
                assert os.waitpid(child, 0)[1] == 0
        finally:
            is_done.set()
    for each in searches:
        each.result()
