"""`serve`: the web page and the JSON API."""

import signal
import sys
from typing import Annotated

import typer

from search_demo import terminal


def serve(
    folder: Annotated[
        str | None,
        typer.Option(
            "--index",
            "-i",
            metavar="DIR",
            help="A folder, or a URL in OpenSearch. Without it, the built-in sample is served.",
        ),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="The address to listen on; 0.0.0.0 opens it to the network.")
    ] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Answer for this name, as behind a proxy, and refuse others; repeatable."),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=256, metavar="N", help="Processes that answer; by default one a core, up to four."),
    ] = None,
) -> None:
    """Serve a search page, a lattice explorer and a JSON API.

    A new commit to the index shows without a restart. Ctrl-C stops it.
    """
    from search_demo.web import create_app, security, server
    from search_demo.web.app import preload

    server.require_waitress()
    workers = server.worker_count(workers)
    with server.listen(host, port) as listener:
        address = listener.getsockname()[0]
        app = create_app(folder, allowed_hosts=server.hosts_to_answer(address, host, allow_host or ()))
        preload(app)
        if not security.is_loopback(address):
            terminal.warning("there is no login: whoever can reach this port can read every document in the index")
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # So that the sample's index is removed.
        terminal.message(f"Serving {folder or 'the built-in sample'} at {server.url_of(listener)} (Ctrl-C stops)")
        with app.extensions["index"]:  # Windows can remove the sample's index only once it is closed.
            server.run(app, listener, workers)
