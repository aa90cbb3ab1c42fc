"""Other processes and a real Dask cluster give what one process gives."""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys

import pytest
from collections_on_disk import ranking, sample_records, save, stored

from indexer import Index, update_index, workers
from morph_analyzer.errors import InputError

OPTIONS = {"user_dictionary": [{"surface": "京都の"}]}


@pytest.fixture
def source(docs, small_batches):
    return save(docs / "a.jsonl", sample_records())


def assert_equals_one_process(folder, source):
    update_index(folder.with_name("alone"), source, field_options=OPTIONS)
    assert stored(folder) == stored(folder.with_name("alone"))
    for query, any_word in (("京都", False), ("の", False), ("雨の日に猫と寺へ行く", True)):
        expected = ranking(Index(folder.with_name("alone")), query, any_word=any_word)
        assert ranking(Index(folder), query, any_word=any_word) == expected != []


def once_under_way(act):
    """A `progress` that acts when the first batch has come back, and others are being built."""
    pending = [act]
    return lambda done, total: done and pending and pending.pop()()


def test_a_dead_process_is_reported_and_the_next_run_finishes(folder, source):
    kill = once_under_way(lambda: multiprocessing.active_children()[0].kill())
    with pytest.raises(InputError, match="worker process died"):
        update_index(folder, source, field_options=OPTIONS, jobs=2, progress=kill)
    assert 0 < len(stored(folder)) < 60
    update_index(folder, source, jobs=2)
    assert_equals_one_process(folder, source)


def test_workers_end_when_the_run_is_killed(folder, source):
    script = """
import os, sys
from indexer import steps, update_index
steps.BATCH_CHARACTERS = 2000
update_index(*sys.argv[1:], jobs=2, progress=lambda done, total: done and os.kill(os.getpid(), 9))
"""
    # The workers share the pipe, so it closes only when they have all ended.
    run = subprocess.run([sys.executable, "-c", script, folder, source], capture_output=True, timeout=120)
    assert run.returncode == -signal.SIGKILL
    assert update_index(folder, source).total == 60


def test_a_cluster_that_loses_a_worker_midway(folder, source, monkeypatch):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    impatient = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "2s"})
    with impatient, distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        victim = cluster.workers[0].pid
        kill = once_under_way(lambda: os.kill(victim, signal.SIGKILL))
        with monkeypatch.context() as patch:
            patch.setattr("indexer.segments.SegmentBuilder", None)  # Nothing is analysed here.
            update_index(folder, source, field_options=OPTIONS, scheduler=cluster.scheduler_address, progress=kill)
        assert cluster.workers[0].pid != victim
    assert_equals_one_process(folder, source)


def test_a_cluster_that_is_not_there_or_has_no_workers(folder, source, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CLUSTER_WAIT_SECONDS", 0.1)
    with socket.socket() as closed, monkeypatch.context() as patch:
        patch.setattr(workers, "CONNECT_SECONDS", 0.1)
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            update_index(folder, source, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        pytest.raises(InputError, match="no workers"),
    ):
        update_index(folder, source, scheduler=cluster.scheduler_address)
    assert not folder.exists()
