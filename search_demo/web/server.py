"""Serving the application with Waitress."""

import errno
import logging
import os
import socket
from collections.abc import Sequence
from typing import Any

from morph_analyzer import InputError
from morph_analyzer.extras import require_extra
from search_demo.web.security import ANY_HOST, is_loopback

# Searches run at once, so a slow one holds up no other. More threads would only wait for the GIL.
_THREADS = 4
_MAX_BODY_BYTES = 65_536  # No route reads one.


def listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))  # IPv4 first
        return socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number).lower() if number > 0 else "there is no such address"
        cure = "--port" if number in (errno.EADDRINUSE, errno.EACCES) else "--host"
        raise InputError(f"cannot listen on {host} port {port}: {cause}; choose another {cure}") from None


def hosts_to_answer(address: str, host: str, named: Sequence[str]) -> list[str]:
    """Returns the Host names to accept. On a network address that is any name, unless --allow-host lists some."""
    return [host, *named] if named or is_loopback(address) else [ANY_HOST]


def url_of(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://{f'[{address}]' if ':' in address else address}:{port}/"


def create_server(app: Any, listener: socket.socket) -> Any:
    """Returns a Waitress server for the application. The caller runs and closes it."""
    waitress = require_extra("waitress", "web", "serving the web page")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # It would warn of each request that has to wait.
    return waitress.create_server(app, sockets=[listener], threads=_THREADS, max_request_body_size=_MAX_BODY_BYTES)
