"""Sets up a worker process. It must not import Whoosh, whose import-time warnings it has to silence first."""

import gc
import multiprocessing
import os
import signal
import threading
import warnings


def follow_parent() -> None:
    """Leaves Ctrl-C and warnings to the parent, and ends this process when the parent ends, however it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    gc.set_threshold(100_000)  # Postings are millions of small tuples, and no garbage.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
