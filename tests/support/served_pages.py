"""Documents that try to be markup, and a real server on loopback."""

import threading
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

HOSTILE = "\"'></title></text><script>window.ran=1</script><img src=x onerror=window.ran=1>{{7*7}}&amp;"
HOSTILE_RECORDS = [
    {"id": f"../{HOSTILE}#?&", "title": f"猫{HOSTILE}", "text": f"{HOSTILE}猫が{HOSTILE}", "kind": HOSTILE, "a<b": 1},
    {"id": "javascript:window.ran=1", "title": "", "text": "𠮷田さんの🐈猫。", "kind": "=1+1", "a<b": 2},
]


def state(page):
    return parse_qs(urlsplit(page.url).query)


@contextmanager
def serving(app):
    """Yields the server's URL."""
    from search_demo.web import server

    listener = server.listen("127.0.0.1", 0)
    running = server.create_server(app, listener)
    thread = threading.Thread(target=running.run, daemon=True)
    thread.start()
    try:
        yield server.url_of(listener)
    finally:
        # Waitress's loop ends when it has no socket left, and only its own thread may close them.
        running.trigger.pull_trigger(lambda: [channel.close() for channel in list(running._map.values())])
        thread.join()
        running.task_dispatcher.shutdown()
