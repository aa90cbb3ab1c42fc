"""A stand-in for GitHub on the loopback interface."""

import io
import tarfile
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer


class Mirror:
    def __init__(self):
        self.url = ""
        self.files = {}
        self.missing_bytes = 0  # how many fewer are sent than announced

    def publish(self, corpus, texts):
        """Serves each text by itself, and all of them as the commit's archive."""
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:gz", compresslevel=1) as archive:
            for path, text in texts.items():
                data = self.files[f"/{corpus.repository}/raw/{corpus.commit}/{path}"] = text.encode()
                member = tarfile.TarInfo(f"checkout-{corpus.commit}/{path}")
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))
        self.files[f"/{corpus.repository}/archive/{corpus.commit}.tar.gz"] = packed.getvalue()


@contextmanager
def serve_mirror():
    mirror = Mirror()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path not in mirror.files:
                self.send_error(404)
                return
            self.send_response(200)
            self.send_header("Content-Length", str(len(mirror.files[self.path]) + mirror.missing_bytes))
            self.end_headers()
            self.wfile.write(mirror.files[self.path])

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        mirror.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield mirror
        finally:
            server.shutdown()
