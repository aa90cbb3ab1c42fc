"""Running `whoosh-lattice` from a test."""

import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest import mock

from search_demo.cli import main

COMMAND = [sys.executable, "-m", "search_demo"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        """The JSON lines of a command that succeeded."""
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def error(self):
        """The one line with which a command failed."""
        errors = [line for line in self.err.splitlines() if line.startswith("error: ")]
        assert self.status != 0 and errors == self.err.splitlines()[-1:] != [], self
        assert "Traceback" not in self.err
        return errors[0]


def run(*arguments, stdin=b""):
    """Run the command in this process, which is quick. Arguments may be paths or numbers."""
    out, err = io.StringIO(), io.StringIO()
    source = io.TextIOWrapper(io.BytesIO(_as_bytes(stdin)), "utf-8")
    with redirect_stdout(out), redirect_stderr(err), mock.patch("sys.stdin", source):
        status = main([str(argument) for argument in arguments])
    return Outcome(status, out.getvalue(), err.getvalue())


def run_process(*arguments, stdin=b"", env=None, cwd=None):
    """Run the command in a new process. `env` is added to the environment."""
    command = [*COMMAND, *map(str, arguments)]
    environment = {**os.environ, **(env or {})}
    done = subprocess.run(command, input=_as_bytes(stdin), capture_output=True, env=environment, cwd=cwd, timeout=300)
    return Outcome(done.returncode, done.stdout.decode(), done.stderr.decode())


def _as_bytes(data):
    return data.encode() if isinstance(data, str) else data
