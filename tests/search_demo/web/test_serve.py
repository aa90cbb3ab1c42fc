import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from http.client import HTTPConnection

import pytest
from command_line import COMMAND, run

from morph_analyzer import InputError
from search_demo.measuring.benchmarks.web import _family

pytest.importorskip("flask", reason="needs the extra `web`")
pytest.importorskip("waitress", reason="needs the extra `web`")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_serves_the_sample_on_loopback_and_leaves_nothing_behind(stop, tmp_path):
    def ask(host):
        with closing(HTTPConnection("127.0.0.1", port)) as connection:
            connection.request("GET", "/api/search?q=%E6%88%90%E7%94%B0", headers={"Host": host})
            return json.load(connection.getresponse())

    with subprocess.Popen(
        [*COMMAND, "serve", "--port", "0", "--allow-host", "search.test"],
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env={**os.environ, "TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it ignored.
    ) as process:
        try:
            port = int(re.search(r"sample at http://127\.0\.0\.1:(\d+)/", process.stderr.readline())[1])
            assert ask("localhost")["hits"] == ask("search.test")["hits"] != []
            assert "--allow-host" in ask("other.test")["error"]
            assert list(tmp_path.iterdir())
        finally:
            process.send_signal(stop)
        assert (process.stderr.read(), process.wait()) == ("", 0)
    assert list(tmp_path.iterdir()) == []


def test_on_a_network_any_name_is_answered_unless_some_are_given():
    from search_demo.web.server import hosts_to_answer

    assert hosts_to_answer("127.0.0.1", "my-machine", []) == ["my-machine"]
    assert hosts_to_answer("0.0.0.0", "0.0.0.0", []) == ["*"]
    assert "*" not in hosts_to_answer("0.0.0.0", "0.0.0.0", ["search.test"])


def test_mistakes(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use; choose another --port" in run("serve", "--port", taken.getsockname()[1]).error
    assert "there is no index in" in run("serve", "--index", tmp_path, "--port", 0).error
    assert "not a host name" in run("serve", "--allow-host", "https://search.test/", "--port", 0).error


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "flask", None)
    monkeypatch.delitem(sys.modules, "search_demo.web", raising=False)
    assert 'pip install ".[web]"' in run("serve", "--port", 0).error


def test_the_benchmark_s_clients_get_no_error():
    figures = {record["unit"]: record["value"] for record in run("bench", "web", "--scale", 0.003, "--json").records}
    assert figures["errors"] == 0 and figures["commits"] >= 1


def children(process):
    return {int(folder.name) for folder in _family(process.pid)} - {process.pid}


def until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def refuses(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's /proc")
def test_a_dead_worker_is_replaced_and_none_outlives_a_killed_server(tmp_path):
    command, environment = [*COMMAND, "serve", "--port", "0", "--workers", "3"], {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", env=environment) as process:
        try:
            port = int(re.search(r":(\d+)/", process.stderr.readline())[1])
            until(lambda: len(children(process)) == 3)
            first = children(process)
            for worker in first:
                os.kill(worker, signal.SIGKILL)
            assert "starting another" in process.stderr.readline()
            until(lambda: len(children(process) - first) == 3)
            with closing(HTTPConnection("127.0.0.1", port)) as connection:
                connection.request("GET", "/api/search?q=%E6%88%90%E7%94%B0")
                assert json.load(connection.getresponse())["hits"]
        finally:
            process.kill()
    until(lambda: refuses(port))


def test_a_system_that_cannot_fork_has_one_worker(monkeypatch):
    from search_demo.web.server import worker_count

    monkeypatch.setattr(sys, "platform", "win32")
    assert worker_count(None) == worker_count(1) == 1
    with pytest.raises(InputError, match="leave out --workers"):
        worker_count(2)
