"""Everything that a command prints. Results go to standard output; messages and progress go to standard error.

A string given to this module is only ever text: never Rich markup, and never a terminal escape.
"""

from __future__ import annotations

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:  # Rich is imported by the functions that draw, so that plain output starts quickly.
    from rich.console import Console, RenderableType
    from rich.text import Text

Item = TypeVar("Item")

# Control characters but tab and line feed, overrides of the writing direction, line separators and lone surrogates.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_PIPE_WIDTH = 200
_PROSE_WIDTH = 100


def printable(text: str) -> str:
    """Replaces each character that a terminal would act on with one visible character, so offsets stay valid."""
    return _UNSAFE.sub(lambda match: chr(0x2400 + ord(match[0])) if match[0] < " " else "\ufffd", text)


def result(line: str = "") -> None:
    print(printable(line))


def paragraph(text: str) -> None:
    """Print prose, broken at spaces into lines that are easy to read."""
    result(textwrap.fill(text, min(shutil.get_terminal_size().columns, _PROSE_WIDTH) - 4))


def json_line(value: Any) -> None:
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    print(_UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", line))


def message(line: str) -> None:
    print(printable(line), file=sys.stderr)


def warning(problem: str) -> None:
    message("warning: " + " ".join(problem.splitlines()))


def error(problem: str) -> None:
    message("error: " + " ".join(problem.splitlines()))


def styled(text: str, style: str = "", marks: Iterable[Sequence[int]] = (), mark_style: str = "bold red") -> Text:
    """Returns styled text for `show` or for a cell of `table`. `marks` are the (start, end) ranges to highlight."""
    from rich.text import Text

    rendered = Text(printable(text))
    rendered.stylize(style)
    for start, end in marks:
        rendered.stylize(mark_style, start, end)
    return rendered


def show(*parts: str | RenderableType) -> None:
    """Print a result that has colour or layout. The parts follow one another on one line."""
    from rich.text import Text

    texts = [styled(part) if isinstance(part, str) else part for part in parts]
    _console().print(*texts, sep="", soft_wrap=all(isinstance(text, Text) for text in texts))


def table(
    columns: Sequence[str], rows: Iterable[Sequence[object]], *, title: str = "", right: Collection[str] = ()
) -> None:
    """Print a table. A cell is `styled` text, None for a blank, or anything else; `right` names numeric columns."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in columns:
        grid.add_column(styled(name), justify="right" if name in right else "left", overflow="fold")
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else styled("" if cell is None else str(cell)) for cell in row))
    if title:
        show(styled(title, "bold"))
    show(grid)


@contextmanager
def progress(description: str, total: float | None = None, unit: str = "") -> Iterator[Callable[..., None]]:
    """A bar with the rate and the time left. Yields `advance(amount=1)`. Only a terminal shows it."""
    if not sys.stderr.isatty():
        yield lambda amount=1: None
        return
    from rich import progress as bars

    class Rate(bars.ProgressColumn):
        def render(self, task: bars.Task) -> Text:
            count = f"{task.completed:,.0f}" + (f"/{total:,.0f}" if total else "")
            return styled(f"{count} {unit}".rstrip() + (f", {task.speed:,.0f}/s" if task.speed else ""))

    clock = bars.TimeRemainingColumn() if total else bars.TimeElapsedColumn()
    columns = bars.TextColumn("{task.description}", markup=False), bars.BarColumn(), Rate(), clock
    # Left to itself, Rich would send the results that are printed meanwhile to the bar's stream.
    display = bars.Progress(
        *columns, console=_console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    )
    with display:
        task = display.add_task(printable(description), total=total)
        yield lambda amount=1: display.advance(task, amount)


def track(items: Iterable[Item], description: str, total: float | None = None, unit: str = "") -> Iterator[Item]:
    """The items, with a `progress` bar that counts them."""
    with progress(description, len(items) if total is None and isinstance(items, Sized) else total, unit) as advance:
        for item in items:
            yield item
            advance()


def _console(stderr: bool = False) -> Console:
    from rich.console import Console

    class PipeAwareConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError  # Rich would exit by itself, with the status of a failure.

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPE_WIDTH
    return PipeAwareConsole(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)
