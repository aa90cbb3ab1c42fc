"""The `whoosh-lattice` command as a process: its encodings, warnings, Ctrl-C and closed pipes."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence

from search_demo import terminal

__all__ = ["main"]

INTERRUPTED, PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's, and return its exit status."""
    if arguments is None and sys.getfilesystemencoding() == "ascii":
        # Python has already garbled any Japanese argument, and would garble the names of files too.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    if arguments is None:
        gc.set_threshold(100_000)  # The imports make many objects and no garbage.
        atexit.register(gc.freeze)  # Nor is it worth going through them all at the end.
    _write_utf8()
    status = 0
    try:
        with warnings.catch_warnings():
            _quieten_warnings()
            from search_demo.dispatch import dispatch  # here, so that Ctrl-C during the slow imports is caught

            status = dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        _discard_output()
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        if not status:
            terminal.error(f"cannot write the output: {error.strerror}")
        return 1


def _write_utf8() -> None:
    """Switches the output to UTF-8 unless it is a terminal that shows Japanese. LANG=C and Windows' pipes need that."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            can_show_japanese = stream.isatty() and "語".encode(stream.encoding, "ignore")
            stream.reconfigure(encoding=stream.encoding if can_show_japanese else "utf-8", errors="backslashreplace")


def _quieten_warnings() -> None:
    # Whoosh 2.7.4 raises these as it is first compiled.
    warnings.filterwarnings("ignore", category=SyntaxWarning)
    warnings.filterwarnings("ignore", "invalid escape sequence", DeprecationWarning)
    warnings.showwarning = lambda message, *origin, **more: terminal.warning(str(message))


def _discard_output() -> None:
    """Points standard output at the null device, or Python's final flush would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
