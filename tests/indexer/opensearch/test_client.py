"""The client against mock servers, so these tests need no real one."""

import base64
import logging
import shutil
import socket
import ssl
import subprocess
import sys
import threading
import traceback
from contextlib import closing, contextmanager

import pytest
from collections_on_disk import save
from command_line import run
from mock_server import HANG_UP, mock_server

from indexer import Index
from indexer.opensearch import client
from indexer.opensearch.address import CA_FILE, PASSWORD, USERNAME, Address
from indexer.opensearch.client import Action, Server, ServerError
from morph_analyzer.errors import InputError

pytest.importorskip("opensearchpy")

OK = 200, {"ok": True}
SECRET = "合言葉-hunter2"


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Notes each pause instead of making it."""
    for name in (USERNAME, PASSWORD, CA_FILE):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(client, "_wait", (noted := []).append)
    return noted


@contextmanager
def connected(answer, **options):
    with mock_server(answer) as (url, requests), closing(Server(Address.parse(f"{url}/a"), **options)) as server:
        yield server, requests


@contextmanager
def closed_port():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{unused.getsockname()[1]}"


def in_turn(*answers):
    remaining = iter(answers)
    return lambda request: next(remaining)


def refusal(status, kind, reason="a reason"):
    return status, {"error": {"type": kind, "reason": reason}, "status": status}


def actions(count, text=""):
    return [Action("index", {"_id": str(at)}, {"text": text}, f"document {at}") for at in range(count)]


def ids(request):
    return [int(line["index"]["_id"]) for line in request.lines[::2]]


def items(request, refused=()):
    return 200, {"items": [{"index": refused[id_][1] if id_ in refused else {"status": 201}} for id_ in ids(request)]}


@pytest.mark.parametrize(
    ("url", "parsed"),
    [
        ("http://127.0.0.1:9200/articles/", "http://127.0.0.1:9200/articles"),
        ("HTTPS://One,two:9201/search/記事", "https://one:443,two:9201/search/記事"),
        ("http://[::1]:9200/a", "http://[::1]:9200/a"),
    ],
)
def test_an_address_is_read(url, parsed):
    assert str(Address.parse(url)) == parsed


@pytest.mark.parametrize("rest", ["", "/", "/a*", "/a,b", "/_all", "/-a", "/A", "/a?b=1", "/../a", "/a+draft", ":0/a"])
def test_an_address_names_exactly_one_index(rest):
    with pytest.raises(InputError, match="the index's URL"):
        Address.parse(f"http://127.0.0.1{rest}")


def test_bulk_requests_are_bounded_and_hold_each_action_once(monkeypatch):
    monkeypatch.setattr(client, "BULK_BYTES", 2000)
    monkeypatch.setattr(client, "BULK_ACTIONS", 10)
    for text, sizes in (("", [10, 10, 5]), ("京" * 100, [5] * 5)):
        with connected(items) as (server, requests):
            server.bulk("a", actions(25, text))
        assert [len(ids(request)) for request in requests] == sizes
        assert [id_ for request in requests for id_ in ids(request)] == list(range(25))
        assert all(len(request.body) <= 2000 and "require_alias=true" in request.target for request in requests)


def test_a_request_that_is_too_large_is_halved_and_a_document_that_is_too_large_is_named():
    with connected(lambda request: (413, b"") if len(request.body) > 500 else items(request)) as (server, requests):
        server.bulk("a", actions(9, "a" * 150))
        assert [id_ for request in requests if len(request.body) <= 500 for id_ in ids(request)] == list(range(9))
        with pytest.raises(ServerError, match=r"document 0 takes .* http\.max_content_length"):
            server.bulk("a", actions(1, "a" * 600))


def test_only_the_items_that_were_turned_away_are_sent_again(pauses):
    busy, lost = refusal(429, "rejected_execution_exception"), refusal(500, "node_closed_exception")
    rounds = iter([{1: busy, 3: lost}, {3: refusal(503, "unavailable_shards_exception")}, {}])
    with connected(lambda request: items(request, next(rounds))) as (server, requests):
        server.bulk("a", actions(5))
    assert list(map(ids, requests)) == [[0, 1, 2, 3, 4], [1, 3], [3]] and pauses == list(client.PAUSES[:2])


@pytest.mark.parametrize(
    ("status", "kind", "tries"),
    [(400, "mapper_parsing_exception", 1), (429, "cluster_block_exception", 1), (429, "rejected", 8)],
)
def test_a_refused_item_is_named(status, kind, tries):
    refused = {2: refusal(status, kind, "two\n\x1b[2Jlines")}
    with connected(lambda request: items(request, refused)) as (server, requests):
        with pytest.raises(ServerError, match=r"refused document 2 \(two  \[2Jlines\)"):
            server.bulk("a", actions(4))
        assert len(requests) == tries


@pytest.mark.parametrize(
    "failure",
    [
        refusal(429, "circuit_breaking_exception"),
        refusal(503, "cluster_block_exception", "blocked by: [SERVICE_UNAVAILABLE/2/no cluster-manager];"),
        refusal(500, "node_disconnected_exception"),
        (502, b"<h1>Bad Gateway</h1>"),
        (200, {"_shards": {"total": 2, "successful": 1, "failed": 1}}),
        (200, {"timed_out": True}),
        HANG_UP,
    ],
)
def test_a_failure_that_may_pass_is_retried_after_growing_pauses_but_not_for_ever(failure, pauses):
    with connected(in_turn(failure, failure, failure, OK), is_known=True) as (server, _):
        assert server.request("GET", "a") == OK[1]
    assert len(pauses) == 3 and pauses == sorted(set(pauses))
    with connected(lambda request: failure, is_known=True) as (server, requests), pytest.raises(ServerError):
        server.request("GET", "a")
    assert len(requests) == len(client.PAUSES) + 1


def test_a_timeout_is_retried(monkeypatch, pauses):
    monkeypatch.setattr(client, "TIMEOUT_SECONDS", 0.05)
    monkeypatch.setattr(client, "_wait", lambda seconds: (pauses.append(seconds), awake.set()))
    awake = threading.Event()
    with connected(lambda request: awake.wait(60) and OK, is_known=True) as (server, _):
        assert server.request("GET", "a") == OK[1] and pauses


def test_another_node_is_tried_at_once(pauses):
    with closed_port() as dead, mock_server(lambda request: OK) as (url, _):
        with closing(Server(Address.parse(f"{url},{dead}/a"))) as server:
            assert [server.request("GET", "a") for _ in range(4)] == [OK[1]] * 4
        assert not pauses


@pytest.mark.parametrize("ending", ["exhausted", "left", "failed", "forgotten"])
def test_a_cursor_is_closed_however_the_reading_ends(ending):
    def answer(request):
        if request.endpoint == "point_in_time":
            return 200, {"pit_id": "cursor"}
        (after,) = request.lines[0].get("search_after", [0])
        if after and ending == "failed":
            return refusal(400, "illegal_argument_exception")
        return 200, {"hits": {"hits": [{"sort": [at]} for at in range(after + 1, 6)][:2]}}

    with connected(answer) as (server, requests):
        pages = server.pages("a", {"size": 2})
        assert next(pages) == [{"sort": [1]}, {"sort": [2]}]
        if ending == "exhausted":
            assert [hit["sort"] for page in pages for hit in page] == [[3], [4], [5]]
        elif ending == "failed":
            with pytest.raises(ServerError):
                next(pages)
        else:
            (pages if ending == "left" else server).close()
        assert [request.lines for request in requests if request.method == "DELETE"] == [[{"pit_id": ["cursor"]}]]


@pytest.mark.parametrize("failure", [refusal(401, "security_exception"), (403, b"no"), HANG_UP, (200, b"hi")])
def test_credentials_come_from_the_environment_and_are_never_shown(failure, monkeypatch, caplog):
    monkeypatch.setenv(USERNAME, "reader")
    monkeypatch.setenv(PASSWORD, SECRET)
    token = base64.b64encode(f"reader:{SECRET}".encode()).decode()
    with caplog.at_level(logging.DEBUG), mock_server(lambda request: failure) as (url, requests):
        outcome = run("info", "--index", f"{url}/a")
        with pytest.raises(InputError) as caught:
            Index(f"{url}/a")
    assert {request.headers["authorization"] for request in requests} == {f"Basic {token}"}
    shown = outcome.error + outcome.out + "".join(traceback.format_exception(caught.value)) + caplog.text
    assert caplog.text and "hunter2" not in shown and token not in shown


@pytest.mark.parametrize("command", [["info"], ["search", "京都"], ["serve"], ["rebuild"], ["check"], ["delete", "1"]])
def test_credentials_in_the_url_are_refused_and_not_repeated(command):
    with mock_server(lambda request: OK) as (url, requests):
        outcome = run(*command, "--index", url.replace("//", "//reader:hunter2@") + "/a")
    assert PASSWORD in outcome.error and "hunter2" not in outcome.out + outcome.err and not requests


def test_a_password_goes_over_plain_http_to_loopback_only(monkeypatch):
    monkeypatch.setenv(USERNAME, "reader")
    with pytest.raises(ServerError, match="use https"):
        Server(Address.parse("http://127.0.0.1,search.invalid/a"))  # Making one connects to nothing.


def test_a_redirect_is_not_followed():
    with (
        mock_server(lambda request: OK) as (elsewhere, followed),
        mock_server(lambda request: (307, b"", {"location": elsewhere})) as (url, _),
    ):
        assert "does not answer as OpenSearch" in run("info", "--index", f"{url}/a").error and not followed


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs the openssl command")
@pytest.mark.parametrize(("name", "is_ours"), [("IP:127.0.0.1", True), ("DNS:search.invalid", False)])
def test_tls_is_verified(name, is_ours, tmp_path, monkeypatch, pauses):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = f"req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName={name}".split()
    subprocess.run(["openssl", *request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)

    def is_trusted():
        with closing(Server(Address.parse(f"{url}/a"), is_known=True)) as server:
            try:
                return server.request("GET", "a") == OK[1]
            except ServerError as error:
                assert CA_FILE in str(error)
                return False

    with mock_server(lambda request: OK, tls) as (url, requests):
        assert not is_trusted() and not requests
        monkeypatch.setenv(CA_FILE, str(certificate))
        assert is_trusted() == is_ours == bool(requests) and not pauses


@pytest.mark.parametrize("command", ["index", "search", "serve", "info", "delete", "rebuild", "optimize", "check"])
def test_an_unreachable_server_gets_one_line_at_once(command, docs, pauses):
    arguments = [save(docs / "a.txt", "京都")] if command in ("index", "search", "delete") else []
    with closed_port() as dead:
        outcome = run(command, *arguments, "--index", f"http://{dead}/a")
    assert f"no OpenSearch server answers at http://{dead};" in outcome.error and not pauses


@pytest.mark.parametrize("status", [200, 404, 500])
@pytest.mark.parametrize("body", [b"<html>", b"", {}, {"name": "value"}, {"a": {"b": 1}}, {"error": "no"}, [1], "no"])
def test_another_kind_of_server_gets_one_line_and_nothing_is_written(status, body, docs):
    with mock_server(lambda request: (status, body)) as (url, requests):
        outcome = run("index", save(docs / "a.txt", "京都"), "--index", f"{url}/a")
    assert "does not answer as OpenSearch does" in outcome.error
    assert [request.method for request in requests] == ["GET"]


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "opensearchpy", None)
    with closed_port() as dead:
        assert "[opensearch]" in run("info", "--index", f"http://{dead}/a").error
