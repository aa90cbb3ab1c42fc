"""`bench`: speed and size, beside the peers in the same run."""

import importlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from morph_analyzer.errors import InputError
from search_demo import terminal
from search_demo.measuring import benchmarks
from search_demo.measuring.benchmarks import SECTIONS, Measurement, Workload


def bench(
    sections: Annotated[
        list[str] | None, typer.Argument(metavar="SECTION", help=f"Any of {', '.join(SECTIONS)}. Default: all.")
    ] = None,
    corpora: Annotated[
        Path | None, typer.Option(exists=True, file_okay=False, help="The folder that holds annotated/ and tasks/.")
    ] = None,
    text: Annotated[Path | None, typer.Option(help="Your own text, one document a line.")] = None,
    scale: Annotated[float, typer.Option(help="Multiplies the amount of text: 0.1 for a quick look.")] = 1.0,
    server: Annotated[str | None, typer.Option(metavar="URL", help="The server for the section opensearch.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object a figure.")] = False,
) -> None:
    """Measure speed and size beside MeCab, Sudachi and other peers.

    Without --corpora or --text it runs on the built-in sample. A peer that is not installed is named and skipped.
    """
    for name in sections or ():
        if name not in SECTIONS:
            raise InputError(f"there is no section {name!r}; choose from {', '.join(SECTIONS)}")
    if not 0 < scale <= 100:
        raise InputError(f"--scale is {scale}; give a number above 0 and up to 100")
    workload = Workload(corpora, text, scale, server)
    workload.documents(1)  # An unreadable source should fail before any peer is loaded.
    for name in dict.fromkeys(sections or SECTIONS):
        terminal.message(f"Measuring {name} on {workload.name}")
        section = importlib.import_module(f"{benchmarks.__name__}.{name}")
        figures = _with_advantages(section.run(workload))
        if as_json:
            for figure, advantage in figures:
                terminal.json_line({"section": name, **figure._asdict(), "advantage": advantage})
        else:
            rows = [
                (figure.work, figure.system, _number(figure.value), figure.unit, advantage and f"{advantage:,.2f}×")
                for figure, advantage in figures
            ]
            terminal.table(
                ("work", "system", "value", "unit", "our advantage"), rows, title=name, right=("value", "our advantage")
            )
            terminal.result()


def _with_advantages(figures: Iterable[Measurement]) -> Iterator[tuple[Measurement, float | None]]:
    """Pairs each figure with our advantage: how many times better the first figure of its work and unit is."""
    firsts: dict[tuple[str, str], Measurement] = {}
    for figure in figures:
        first = firsts.setdefault((figure.work, figure.unit), figure)
        if first is figure or min(first.value, figure.value) <= 0:
            yield figure, None
        else:
            yield figure, first.value / figure.value if figure.higher_is_better else figure.value / first.value


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
