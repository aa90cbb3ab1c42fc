"""The options that `align` and `classify` have in common."""

import math
import unicodedata
from pathlib import Path
from typing import Annotated, Literal

import typer

from morph_analyzer.errors import InputError

Model = Annotated[str, typer.Option("--model", help="The analyzer's model: ja, ja-juman, zh, or a path.")]
UserDictionary = Annotated[Path | None, typer.Option(help="A CSV file of your own words.")]
Encoding = Annotated[str | None, typer.Option(help="The files' encoding. Default: detected.")]
Format = Annotated[str | None, typer.Option("--format", help="The files' format, such as csv. Default: detected.")]
Separator = Annotated[str | None, typer.Option(help="What separates a table's cells. Default: detected.")]
ExtraTerms = Annotated[
    bool, typer.Option("--extra-terms", help="Also count other forms of words, compounds and characters. It is slower.")
]
Jobs = Annotated[int, typer.Option(min=1, max=256, help="How many threads count words.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, one object a line.")]


def _check_table_name(path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in (".csv", ".tsv"):
        raise InputError(f"--output writes CSV or TSV, not {path.name}; end the name in .csv or .tsv, or use --json")
    return path


Output = Annotated[
    Path | None,
    typer.Option(dir_okay=False, callback=_check_table_name, help="Write the results to this CSV or TSV file."),
]


def parse_theta(text: str) -> float | Literal["auto"]:
    typed = unicodedata.normalize("NFKC", text).strip().lower().replace("∞", "inf")
    if typed == "auto":
        return "auto"
    try:
        if float(typed) >= 0:
            return float(typed)
    except ValueError:
        pass
    raise InputError(f"--theta is {text[:40]!r}; give a number from 0 up, inf for the best path, or auto")


def theta_json(theta: float) -> float | str:
    return "inf" if theta == math.inf else theta


def refuse_to_overwrite(output: Path | None, *inputs: Path | None) -> None:
    if output is None:
        return
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}; create it")
    if output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"{output} is also an input; choose another name for the result")
