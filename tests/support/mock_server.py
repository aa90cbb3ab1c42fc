"""A small HTTP server on loopback that answers as a test tells it to, or passes requests on to a real server."""

import http.client
import json
import threading
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import urlsplit

HANG_UP = None


class Request(NamedTuple):
    method: str
    target: str
    headers: dict
    body: bytes

    @property
    def endpoint(self):
        return urlsplit(self.target).path.rpartition("/")[2]

    @property
    def lines(self):
        return [json.loads(line) for line in self.body.splitlines()]

    def passed_to(self, url):
        with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
            connection.request(self.method, self.target, self.body, self.headers)
            answer = connection.getresponse()
            return answer.status, json.load(answer)


@contextmanager
def mock_server(answer, tls=None):
    """Yields its URL and the requests so far. `answer` returns HANG_UP, or a status, a body and perhaps headers."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            headers = {name.lower(): value for name, value in self.headers.items()}
            request = Request(self.command, self.path, headers, self.rfile.read(int(headers.get("content-length", 0))))
            requests.append(request)
            if (given := answer(request)) is HANG_UP:
                return
            status, body, *more = given
            kind, data = (
                ("text/html", body) if isinstance(body, bytes) else ("application/json", json.dumps(body).encode())
            )
            with suppress(OSError):  # The client may have stopped waiting.
                self.send_response(status)
                for name, value in {"content-type": kind, "content-length": len(data), **dict(*more)}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(data)

        do_GET = do_PUT = do_POST = do_DELETE = respond

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()
