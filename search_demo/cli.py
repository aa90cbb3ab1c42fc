"""The `whoosh-lattice` command: finds the subcommand, runs it, and turns a user's mistake into one line."""

import ast
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from corpora import CorpusError
from morph_analyzer.errors import InputError
from search_demo import commands, terminal
from search_demo.discovery import public_modules

__all__ = ["main"]

PROGRAM = "whoosh-lattice"
FAILED, MISUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141

# Some releases of Typer raise Click's exceptions, and some their own copies of them.
_UsageError: Any = next(base for base in typer.BadParameter.__mro__ if base.__name__ == "ClickException")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's, and return its exit status."""
    _write_utf8()
    try:
        with warnings.catch_warnings():
            _quieten_warnings()
            status = _run([_as_utf8(argument) for argument in (sys.argv[1:] if arguments is None else arguments)])
        sys.stdout.flush()
        return status
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except _UsageError as error:
        context = getattr(error, "ctx", None)
        problem = " ".join(error.format_message().split()).rstrip(".?")
        terminal.error(f"{problem}; see `{context.command_path if context else PROGRAM} --help`")
        return MISUSED
    except (InputError, CorpusError) as error:
        terminal.error(str(error))
    except OSError as error:
        terminal.error(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
    except MemoryError:
        terminal.error("out of memory; give less input at a time")
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    return FAILED


def _run(arguments: list[str]) -> int:
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.callback()(_program)
    wanted = next((argument for argument in arguments if not argument.startswith("-")), None)
    for name in public_modules(commands):
        if name == wanted:
            app.command(name)(getattr(importlib.import_module(f"{commands.__name__}.{name}"), name))
        else:
            app.command(name, help=_summary(name) if wanted is None or arguments[0] != wanted else None)(lambda: None)
    group = typer.main.get_command(app)
    settings: dict[str, Any] = {"help_option_names": ["-h", "--help"], "max_content_width": 120}
    try:
        with group.make_context(PROGRAM, arguments or ["--help"], **settings) as context:
            group.invoke(context)
    except typer.Exit as request:
        return request.exit_code
    return 0


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            terminal.result(f"{PROGRAM} {version(PROGRAM)}")
        except PackageNotFoundError:
            terminal.result(f"{PROGRAM} (a checkout that is not installed)")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Japanese search that keeps every plausible word, weighted by its probability. Start with `demo`."""


def _summary(name: str) -> str:
    """The first paragraph of a command's help, read without importing all that the command needs."""
    module = ast.parse(Path(commands.__path__[0], f"{name}.py").read_bytes())
    function = next(node for node in module.body if isinstance(node, ast.FunctionDef) and node.name == name)
    return (ast.get_docstring(function) or "").partition("\n\n")[0]


def _write_utf8() -> None:
    """Under LANG=C, or in a pipe on Windows, Python would pick an encoding that has no Japanese."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            can_show_japanese = stream.isatty() and "語".encode(stream.encoding, "ignore")
            stream.reconfigure(encoding=stream.encoding if can_show_japanese else "utf-8", errors="backslashreplace")


def _as_utf8(argument: str) -> str:
    """An ASCII locale hands over UTF-8 text as escaped bytes. The name of a file must stay as it came."""
    if argument.isascii() or sys.getfilesystemencoding() != "ascii" or os.path.lexists(argument):
        return argument
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")


def _quieten_warnings() -> None:
    # Whoosh 2.7.4 raises these as it is first compiled.
    warnings.filterwarnings("ignore", category=SyntaxWarning)
    warnings.filterwarnings("ignore", "invalid escape sequence", DeprecationWarning)
    warnings.showwarning = lambda message, *origin, **more: terminal.warning(str(message))


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, and would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
