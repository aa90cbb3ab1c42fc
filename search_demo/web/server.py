"""Serving the application with Waitress, in several processes that share one listening socket."""

import errno
import gc
import logging
import multiprocessing
import os
import socket
import sys
import time
from collections.abc import Sequence
from multiprocessing.connection import wait
from typing import Any

from morph_analyzer import InputError
from morph_analyzer.extras import require_extra
from morph_analyzer.processes import check_jobs, follow_parent
from search_demo import terminal
from search_demo.web.security import ANY_HOST, is_loopback

# Searches run at once, so a slow one holds up no other. More threads would only wait for the GIL.
_THREADS = 4
_MAX_BODY_BYTES = 65_536  # No route reads one.
# Each worker has a cache of its own, so more than this are started only when asked for.
_MOST_USUAL_WORKERS = 4
# A request makes thousands of objects and hardly any cycles. Python's own threshold is 700.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_SECONDS_BEFORE_RESTART = 1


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


def worker_count(asked: int | None) -> int:
    """Workers are forked, which Windows cannot do, and after which the system libraries of macOS may crash."""
    can_fork = sys.platform not in ("win32", "darwin")
    if asked is None:
        return min(check_jobs(None), _MOST_USUAL_WORKERS) if can_fork else 1
    if asked > 1 and not can_fork:
        raise InputError("this system cannot run several workers; leave out --workers, or use another WSGI server")
    return asked


def require_waitress() -> Any:
    return require_extra("waitress", "web", "serving the web page")


def create_server(app: Any, listener: socket.socket) -> Any:
    """Returns a Waitress server for the application. The caller runs and closes it."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # It would warn of each request that has to wait.
    options = {"threads": _THREADS, "max_request_body_size": _MAX_BODY_BYTES}
    return require_waitress().create_server(app, sockets=[listener], **options)


def run(app: Any, listener: socket.socket, workers: int) -> None:
    """Serves until it is interrupted. A worker that dies is replaced."""
    # What is loaded by now stays for good. The collector need not walk it, nor make each worker copy its pages.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if workers == 1:
        create_server(app, listener).run()
        return
    context = multiprocessing.get_context("fork")
    running: dict[Any, Any] = {}
    try:
        while True:
            while len(running) < workers:
                worker = context.Process(target=_work, args=(app, listener), daemon=True)
                worker.start()
                running[worker.sentinel] = worker
            for ended in map(running.pop, wait(running)):
                ended.join()
                terminal.warning(f"a worker ended with status {ended.exitcode}; starting another")
            time.sleep(_SECONDS_BEFORE_RESTART)
    except KeyboardInterrupt:
        pass
    finally:
        for worker in running.values():
            worker.terminate()
            worker.join()


def _work(app: Any, listener: socket.socket) -> None:
    follow_parent()
    create_server(app, listener).run()
