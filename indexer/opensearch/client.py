"""Requests to the server: credentials, retries, bulk requests and cursors. Every failure becomes one clear line."""

import base64
import ipaddress
import json
import os
import random
import re
import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from indexer.opensearch.address import CA_FILE, PASSWORD, USERNAME, Address
from morph_analyzer.errors import InputError
from morph_analyzer.extras import require_extra

Json = dict[str, Any]

BULK_BYTES = 8 << 20
BULK_ACTIONS = 2000
TIMEOUT_SECONDS = 60
# The pause before each retry, on average. Together they outlast the election of a new cluster manager.
PAUSES = (0.1, 0.3, 1, 2, 4, 8, 15)
_PASSING_STATUSES = (408, 429, 502, 503, 504)
# What the other nodes say, with status 500, while they find out that one has died.
_LOST_NODE = re.compile(r"node_(closed|disconnected|not_connected)|connect_transport|no_shard_available")
_TOO_LARGE = 413
_CONNECT_SECONDS = 5
_CONNECTIONS = 16
_HITS_AN_ANSWER = 5000
_KEEP_CURSOR = "5m"
_JSON_LINES = {"content-type": "application/x-ndjson"}


class ServerError(InputError):
    """The server cannot be reached, or has refused. `kind` is its own name for the error, if it gave one."""

    kind = ""
    status = 0


class Action(NamedTuple):
    """One item of a bulk request. `label` names it in a message."""

    verb: str
    target: Json
    source: Json | None
    label: str


class Server:
    """Threads may share one. A forked child opens its own connections."""

    def __init__(self, address: Address, is_known: bool = False) -> None:
        """`is_known` says that it has answered another process, so that a failure to connect may pass."""
        self.address = address
        self._library = require_extra("opensearchpy", "opensearch", "an index in OpenSearch")
        self._settings = _connection_settings(address)
        self._transports: dict[int, Any] = {}
        self._has_answered = is_known
        self._cursors: dict[str, int] = {}  # the process that has opened each

    def request(self, method: str, *path: str, body: Json | bytes | None = None, **parameters: object) -> Any:
        """Sends a request, again and again if the failure may pass. Each part of the path is quoted."""
        url = "/" + "/".join(quote(part, safe="*") for part in path)
        texts = {name: str(value).lower() if isinstance(value, bool) else value for name, value in parameters.items()}
        headers = _JSON_LINES if isinstance(body, bytes) else None
        data = _encoded(body) if isinstance(body, dict) else body
        for pause in (*PAUSES, None):
            try:
                answer = self._transport().perform_request(method, url, params=dict(texts), body=data, headers=headers)
            except self._library.OpenSearchException as error:
                failure = self._explained(error)
                self._has_answered |= bool(failure.kind)
                if not self._may_pass(error):
                    raise failure from None
            except AttributeError:  # The library takes any error in JSON for an object.
                raise self.not_opensearch() from None
            else:
                if not isinstance(answer, dict):
                    raise self.not_opensearch()
                self._has_answered = True
                if _is_whole(answer):
                    return answer
                failure = ServerError(f"some shards of {self.address} do not answer; start their nodes, and try again")
            if pause is not None:
                _wait(pause)
        raise failure

    def search(self, index: str | None, body: Json) -> Json:
        """Never returns part of an answer. The same copies of the shards answer each time, so that pages agree."""
        if index is None:
            return self.request("POST", "_search", body=body, allow_partial_search_results=False)
        return self.request(
            "POST", index, "_search", body=body, allow_partial_search_results=False, preference="lattice"
        )

    def counts(self, index: str, clauses: list[Json]) -> list[int]:
        """Returns how many documents match each clause, in one request."""
        head = _encoded({"allow_partial_search_results": False})
        lines = [head + _encoded({"size": 0, "track_total_hits": True, "query": clause}) for clause in clauses]
        answers = self.request("POST", index, "_msearch", body=b"".join(lines))["responses"] if clauses else []
        # One that failed is asked for again alone, which retries it or explains the failure.
        return [
            answer["hits"]["total"]["value"] if "hits" in answer and _is_whole(answer) else self.count(index, clause)
            for clause, answer in zip(clauses, answers, strict=True)
        ]

    def count(self, index: str, clause: Json) -> int:
        return int(self.search(index, {"size": 0, "track_total_hits": True, "query": clause})["hits"]["total"]["value"])

    def pages(self, index: str, body: Json, after: list[Any] | None = None) -> Generator[list[Json], None, None]:
        """Yields all the hits of a sorted search, `size` at a time, from a point in time that the server keeps."""
        opening = {"keep_alive": _KEEP_CURSOR, "allow_partial_pit_creation": False, "preference": "lattice"}
        cursor = self.request("POST", index, "_search", "point_in_time", body=None, **opening)["pit_id"]
        self._cursors[cursor] = os.getpid()
        try:
            while True:
                place = {
                    "pit": {"id": cursor, "keep_alive": _KEEP_CURSOR},
                    **({"search_after": after} if after else {}),
                }
                hits = self.search(None, {**body, **place, "track_total_hits": False})["hits"]["hits"]
                if hits:
                    yield hits
                if len(hits) < body["size"]:
                    return
                after = hits[-1]["sort"]
        finally:
            self._close_cursor(cursor)

    def sorted_hits(self, index: str, body: Json) -> Iterator[Json]:
        """Yields all the hits of a sorted search. A cursor is opened only if one answer does not hold them."""
        body = {"size": _HITS_AN_ANSWER, "track_total_hits": False, **body}
        if len(hits := self.search(index, body)["hits"]["hits"]) < body["size"]:
            yield from hits
        else:
            yield from chain.from_iterable(self.pages(index, body))

    def bulk(self, alias: str, actions: Iterable[Action]) -> None:
        """Sends the actions in bounded requests, and checks the result of each."""
        batch: list[tuple[Action, bytes]] = []
        size = 0
        for action in actions:
            lines = _encoded({action.verb: action.target}) + (b"" if action.source is None else _encoded(action.source))
            if batch and (size + len(lines) > BULK_BYTES or len(batch) == BULK_ACTIONS):
                self._send(alias, batch)
                batch, size = [], 0
            batch.append((action, lines))
            size += len(lines)
        if batch:
            self._send(alias, batch)

    def close(self) -> None:
        for cursor in list(self._cursors):
            self._close_cursor(cursor)
        if transport := self._transports.pop(os.getpid(), None):
            transport.close()

    def not_opensearch(self) -> ServerError:
        return ServerError(f"{self.address.server} does not answer as OpenSearch does; check the URL's host and port")

    def _close_cursor(self, cursor: str) -> None:
        if self._cursors.pop(cursor, None) == os.getpid():
            with suppress(self._library.OpenSearchException):  # It expires by itself, so one try is enough.
                self._transport().perform_request("DELETE", "/_search/point_in_time", body={"pit_id": [cursor]})

    def _send(self, alias: str, batch: list[tuple[Action, bytes]]) -> None:
        for pause in (*PAUSES, None):
            again = []
            for (action, lines), result in zip(batch, self._results(alias, batch), strict=True):
                # A document that is to be deleted may be gone already, or have been replaced.
                if "error" not in result or (action.verb == "delete" and result["status"] == 409):
                    continue
                if pause is None or not _may_answer_pass(result["status"], result["error"]):
                    cure = "mend that and run this again; what the server has accepted is safe"
                    failure = ServerError(f"{self.address} refused {action.label} ({_reason(result['error'])}); {cure}")
                    failure.kind = str(result["error"].get("type", ""))
                    raise failure
                again.append((action, lines))
            if not (batch := again):
                return
            _wait(pause or 0)

    def _results(self, alias: str, batch: list[tuple[Action, bytes]]) -> list[Json]:
        """Returns the result of each action. A request that is too large for the server is sent in halves."""
        body = b"".join(lines for _, lines in batch)
        try:
            # With an alias required, the server cannot make an index of that name if ours has been deleted.
            items = self.request("POST", alias, "_bulk", body=body, require_alias=True)["items"]
        except ServerError as error:
            if error.status != _TOO_LARGE:
                raise
            if half := len(batch) // 2:
                return self._results(alias, batch[:half]) + self._results(alias, batch[half:])
            problem = (
                f"{batch[0][0].label} takes {len(body) / 1e6:,.1f} MB, which is too much for {self.address.server}"
            )
            raise ServerError(f"{problem}; split it, or raise the server's http.max_content_length") from None
        return [item[action.verb] for (action, _), item in zip(batch, items, strict=True)]

    def _transport(self) -> Any:
        if os.getpid() not in self._transports:
            from urllib3 import Timeout

            scheme, nodes, prefix, _ = self.address
            hosts = [{"host": host, "port": port, "url_prefix": prefix} for host, port in nodes]
            self._transports[os.getpid()] = self._library.Transport(
                hosts,
                use_ssl=scheme == "https",
                max_retries=len(nodes) - 1,  # It tries the other nodes at once. Pausing is left to `request`.
                timeout=Timeout(connect=_CONNECT_SECONDS, read=TIMEOUT_SECONDS),
                pool_maxsize=_CONNECTIONS,
                **self._settings,
            )
        return self._transports[os.getpid()]

    def _may_pass(self, error: Exception) -> bool:
        library = self._library
        if not isinstance(error, library.TransportError):
            return False
        if isinstance(error, library.ConnectionError):
            # A server that has never answered is more likely mistyped than restarting.
            return self._has_answered and "CERTIFICATE_VERIFY_FAILED" not in str(error)
        return _may_answer_pass(error.status_code, error.info)

    def _explained(self, error: Any) -> ServerError:
        library, server = self._library, self.address.server
        if isinstance(error, library.SSLError):
            cure = (
                f"if its certificate is your own, name the file of its authority in {CA_FILE}; if it has none, use http"
            )
            return ServerError(f"no trusted TLS connection can be made to {server}; {cure}")
        if isinstance(error, library.ConnectionTimeout):
            cure = "check the URL's port, or run this again when the server is less busy"
            return ServerError(f"{server} has not answered within {TIMEOUT_SECONDS} seconds; {cure}")
        if isinstance(error, library.ConnectionError):
            cure = "start it, or check the URL's host, port and http or https, and run this again"
            return ServerError(f"no OpenSearch server answers at {server}; {cure}")
        if not isinstance(error, library.TransportError):
            return self.not_opensearch()
        if error.status_code in (401, 403) and "cluster_block" not in str(error.error):
            cure = f"set {USERNAME} and {PASSWORD} to a user who may use {self.address.name}*"
            return ServerError(f"{server} does not allow this (status {error.status_code}); {cure}")
        details = error.info.get("error") if isinstance(error.info, dict) else None
        if not isinstance(details, dict):
            if error.status_code not in (*_PASSING_STATUSES, _TOO_LARGE):
                return self.not_opensearch()
            details = {"reason": f"status {error.status_code}"}
        is_too_long = "maxClauseCount" in json.dumps(details)
        cure = "use fewer keywords or conditions" if is_too_long else "mend that and run this again"
        failure = ServerError(f"{server} refused a request ({_reason(details)}); {cure}")
        failure.kind, failure.status = str(details.get("type", "")), error.status_code
        return failure


def _connection_settings(address: Address) -> Json:
    settings: Json = {}
    if username := os.environ.get(USERNAME):
        if address.scheme == "http" and not all(_is_loopback(host) for host, _ in address.nodes):
            raise ServerError(f"http would show the password to the network; use https, or unset {USERNAME}")
        # The server reads UTF-8. The library would write Latin-1, or fail and quote a part of the password.
        pair = f"{username}:{os.environ.get(PASSWORD, '')}".encode(errors="surrogateescape")
        settings["headers"] = {"authorization": f"Basic {base64.b64encode(pair).decode()}"}
    if address.scheme == "https" and (authority := os.environ.get(CA_FILE)):
        if not Path(authority).is_file():
            raise ServerError(f"{CA_FILE} names no file; give the path of the certificate of the server's authority")
        settings["ca_certs"] = authority
    return settings


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _may_answer_pass(status: int, details: object) -> bool:
    if status == 429:
        return "cluster_block" not in str(details)  # That is a full disk.
    return status in _PASSING_STATUSES or (status == 500 and bool(_LOST_NODE.search(str(details))))


def _is_whole(answer: Json) -> bool:
    """A search or a refresh may have status 200 although some of its shards have failed."""
    shards = answer.get("_shards")
    return not (isinstance(shards, dict) and shards.get("failed")) and not answer.get("timed_out")


def _encoded(value: Json) -> bytes:
    # A lone surrogate, which only a query can hold, becomes a question mark.
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode(errors="replace") + b"\n"


def _wait(seconds: float) -> None:
    """Pauses for a random time, so that many workers do not all come back at once."""
    time.sleep(seconds * random.uniform(0.5, 1.5))


def _reason(error: Json) -> str:
    cause = next(iter(error.get("root_cause") or ()), error)
    reason = str(cause.get("reason") or cause.get("type"))[:200]
    return "".join(character if character.isprintable() else " " for character in reason)
