"""Finds the subcommand, runs it, and turns a user's mistake into one line."""

import importlib
from typing import Annotated, Any

import typer

from corpora import CorpusError
from morph_analyzer.errors import InputError
from search_demo import commands, terminal

PROGRAM = "whoosh-lattice"
FAILED, MISUSED = 1, 2

# Some releases of Typer raise Click's exceptions, and some their own copies of them.
_UsageError: Any = next(base for base in typer.BadParameter.__mro__ if base.__name__ == "ClickException")


def dispatch(arguments: list[str]) -> int:
    try:
        return _run(arguments)
    except BrokenPipeError:
        raise
    except typer.Abort:
        raise KeyboardInterrupt from None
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
    return FAILED


def _run(arguments: list[str]) -> int:
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.callback()(_program)
    wanted = next((argument for argument in arguments if not argument.startswith("-")), None)
    for name, summary in commands.SUMMARIES.items():
        if name == wanted:
            module = importlib.import_module(f"{commands.__name__}.{name}")
            app.command(name, context_settings=getattr(module, "CONTEXT_SETTINGS", None))(getattr(module, name))
        else:
            app.command(name, help=summary)(lambda: None)  # Only listed, so its module is not imported.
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
